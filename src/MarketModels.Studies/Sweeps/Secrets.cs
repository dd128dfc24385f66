using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace MarketModels.Studies;

/// <summary>
/// The raw options that give access to a licence or a server. They may be secret and change no result, so a sweep neither
/// stores nor compares them.
/// </summary>
internal static partial class Secrets
{
    // Shorter values, such as a priority, would match by chance.
    private const int ShortestHidden = 4;

    public static bool Include(KeyValuePair<string, string> option) =>
        AccessName().IsMatch(option.Key.Replace("_", "", StringComparison.Ordinal).Trim()) || Login().IsMatch(option.Value ?? "");

    /// <summary>A message without the values of the secret options.</summary>
    public static string Hide(string message, IReadOnlyDictionary<string, string> options) => options
        .Where(option => Include(option) && option.Value is { Length: >= ShortestHidden })
        .OrderByDescending(option => option.Value.Length)
        .Aggregate(message, (text, option) => text.Replace(option.Value, "***", StringComparison.Ordinal));

    /// <summary>Takes the secret options out of settings that an earlier version stored, and returns them.</summary>
    public static Dictionary<string, string> RemoveFrom(JsonNode? settings)
    {
        if ((settings as JsonObject)?["options"] is not JsonObject options)
            return [];
        var secrets = options.Select(option => KeyValuePair.Create(option.Key, $"{option.Value}")).Where(Include).ToDictionary();
        foreach (string name in secrets.Keys)
            options.Remove(name);
        return secrets;
    }

    /// <summary>Writes the secret options to a new file that only its owner can read.</summary>
    public static void Write(string path, IReadOnlyDictionary<string, string> options)
    {
        const UnixFileMode Owner = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        if (OperatingSystem.IsWindows())
            throw new IOException("Secret options cannot be passed to Slurm from Windows. Put them in a licence file.");
        using var file = new FileStream(
            path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = Owner });
        if ((File.GetUnixFileMode(file.SafeFileHandle) & (UnixFileMode.GroupRead | UnixFileMode.OtherRead)) != 0)
        {
            throw new IOException($"The file system lets others read {path}, so the secret options were not written. " +
                "Choose another folder, or put them in the solver's licence file.");
        }
        using var writer = new StreamWriter(file);
        writer.WriteLine(ResultJson.Text(
            new JsonObject(options.Where(Include).Select(option => KeyValuePair.Create(option.Key, (JsonNode?)option.Value)))));
    }

    // Words that any back end may use, and then Gurobi's families for its web licence, cloud and servers.
    [GeneratedRegex(
        "secret|passw|passphrase|pwd|token|credential|licen[cs]e|accessid|username|auth|key"
        + "|^(wls|cloud|cs(api|app|manager|router)|computeserver|guroparisv)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AccessName();

    [GeneratedRegex(@"://[^/@\s]+@")]
    private static partial Regex Login();
}
