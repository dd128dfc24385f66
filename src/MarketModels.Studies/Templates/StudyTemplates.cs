namespace MarketModels.Studies;

/// <summary>Commented studies that are ready to run and to edit.</summary>
public static class StudyTemplates
{
    // Every JSON file in this folder is embedded under this prefix.
    private const string Prefix = "Templates/";
    private const string SchemaFile = "study.schema.json";

    /// <summary>The templates' names, such as "wind".</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(StudyTemplates).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]).Order(StringComparer.Ordinal),
    ];

    /// <summary>Writes a template as study.json in a folder, which is made if need be, with its JSON Schema beside it.</summary>
    /// <remarks>The templates trading and storage also write made-up history, in the subfolder made-up.</remarks>
    /// <returns>The file's path.</returns>
    /// <exception cref="InputException">The name is unknown, the file exists, or the folder cannot be written.</exception>
    public static string Write(string name, string folder)
    {
        string known = Names.FirstOrDefault(each => each.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(name, $"there is no such template. {Spelling.Suggest(name, Names)}");
        ReportFolder.Prepare(folder);
        string path = Path.Combine(folder, "study.json"), temporary = $"{path}.{Guid.NewGuid():N}.tmp";
        string schema = Path.Combine(folder, SchemaFile);
        if (!Path.Exists(path))
            MadeUpHistory.WriteFor(known, folder);
        if (!Path.Exists(path) && !Path.Exists(schema))
            TextFile.Write(schema, writer => writer.Write(Resource(SchemaFile)));
        TextFile.Write(temporary, writer => writer.Write(Resource(Prefix + known)
            .Replace("\n{\n", $"\n{{\n  \"$schema\": \"./{SchemaFile}\",\n", StringComparison.Ordinal)));
        try
        {
            File.Move(temporary, path, overwrite: false);
            return path;
        }
        catch (IOException error) when (Path.Exists(path))
        {
            throw new InputException(path, "this exists already, and is left as it is. Choose another folder.", error);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(StudyTemplates).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
