namespace MarketModels.Benchmarks;

/// <summary>
/// Finds inputs of one kind. They are generated, unless an environment variable names a folder: then all come from its
/// subfolder for the kind, or from the folder itself if it has none.
/// </summary>
internal sealed class InputKind(string variable, string subfolder, params string[] extensions)
{
    private const string Data = "MARKETMODELS_DATA", ModelData = "MARKETMODELS_MODELS";

    private static readonly Lazy<string> Scratch = new(() =>
    {
        var folder = Directory.CreateTempSubdirectory("marketmodels-");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Delete(recursive: true);
        return folder.FullName;
    });

    public static InputKind Networks { get; } = new(Data, "networks", ".m");

    public static InputKind Awkward { get; } = new(Data, "awkward", ".m");

    public static InputKind Commitment { get; } = new(Data, "commitment", ".json");

    public static InputKind Offering { get; } = new(Data, "offering", ".json");

    public static InputKind Market { get; } = new(Data, "market", ".json");

    public static InputKind Models { get; } =
        new(FolderIn(ModelData) is null ? Data : ModelData, "models", ".mps", ".qps", ".lp", ".mps.gz", ".qps.gz", ".lp.gz");

    public static string Origin => string.Join(' ', ((string[])[Data, ModelData]).Select(name =>
        $"{name} is {FolderIn(name) ?? "not set"}.")) + " With no folder, inputs are built in or generated.";

    private string? Folder => FolderIn(variable) is { } folder && Directory.Exists(Path.Combine(folder, subfolder))
        ? Path.Combine(folder, subfolder)
        : FolderIn(variable);

    /// <summary>The file of this name in the user's folder, or with no such folder the stand-in.</summary>
    public Input Named(string file, Input standIn) => Folder is null ? standIn : InFolder(file);

    /// <summary>As <see cref="Named"/>, but nothing if the user's folder lacks the file.</summary>
    public IEnumerable<Input> Optional(string file, Input standIn) =>
        Folder is null || File.Exists(Path.Combine(Folder, file)) ? [Named(file, standIn)] : [];

    /// <summary>An input that <paramref name="write"/> makes at the path that it is given, in a folder of its own.</summary>
    public static Input Generated(string file, Action<string> write) => new(file, () =>
    {
        string path = Path.Combine(Directory.CreateDirectory(Path.Combine(Scratch.Value, file)).FullName, file);
        write(path);
        return path;
    });

    /// <summary>The usual inputs that the user's folder has, or if it has none, all its files of the kind.</summary>
    public IEnumerable<Input> Among(params Input[] usual) =>
        Folder is { } folder && Array.FindAll(usual, input => File.Exists(Path.Combine(folder, $"{input}"))) is [_, ..] found
            ? found
            : AllOr(usual);

    /// <summary>All files of the kind in the user's folder, or with no such folder the stand-ins.</summary>
    public IEnumerable<Input> AllOr(params Input[] standIns)
    {
        if (Folder is null)
            return standIns;
        string[] files = Directory.Exists(Folder) ? Directory.GetFiles(Folder) : [];
        var inputs = files.Where(path => extensions.Any(end => path.EndsWith(end, StringComparison.OrdinalIgnoreCase)))
            .Order(StringComparer.Ordinal).Select(path => InFolder(Path.GetFileName(path))).ToList();

        // The runner lists every benchmark's inputs, so only the benchmark that lacks them may fail.
        return inputs.Count > 0 ? inputs : [InFolder($"*{extensions[0]}")];
    }

    private static string? FolderIn(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } folder ? Path.GetFullPath(folder) : null;

    private Input InFolder(string file) => new(file, () => Path.Combine(Folder!, file) is var path && File.Exists(path)
        ? path
        : throw new FileNotFoundException($"There is no {path}. Add it, or unset {variable} to run on generated inputs."));
}
