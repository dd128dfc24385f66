using System.Text;

namespace MarketModels;

/// <summary>Paths in which * stands for any run of letters within a file's or a folder's name.</summary>
internal static class FilePattern
{
    // The same files match on every system. Hidden ones do not.
    private static readonly EnumerationOptions Matching =
        new() { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };

    public static bool IsPattern(string path) => path.Contains('*', StringComparison.Ordinal) && !Path.Exists(path);

    /// <summary>The files that a pattern matches, in order of name, or the path itself if it is no pattern.</summary>
    public static IReadOnlyList<string> Expand(string path)
    {
        if (!IsPattern(path))
            return [path];
        List<string> files = Matches(path, folders: false);
        TextFile.Watcher.Value?.Invoke(path, Listing(path, files));
        return files.Count > 0 ? files : throw new InputException(path, "no file matches this pattern.");
    }

    /// <summary>What a stored result records of a pattern. It changes with the set of matching files.</summary>
    public static byte[] Listing(string pattern) => Listing(pattern, Matches(pattern, folders: false));

    private static byte[] Listing(string pattern, List<string> files)
    {
        string root = pattern;
        while (IsPattern(root))
            root = Path.GetDirectoryName(root) ?? "";
        return Encoding.UTF8.GetBytes(string.Join('\n',
            files.Select(file => Path.GetRelativePath(Path.Join(root, "."), file).Replace('\\', '/'))));
    }

    private static List<string> Matches(string pattern, bool folders)
    {
        string parent = Path.GetDirectoryName(pattern) ?? "", name = Path.GetFileName(pattern);
        try
        {
            return [.. (IsPattern(parent) ? Matches(parent, folders: true) : [parent])
                .SelectMany(folder => Names(folder, name).Select(each => Path.Join(folder, each)))
                .Where(path => folders ? Directory.Exists(path) : File.Exists(path))
                .Order(StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(pattern, $"the folder cannot be read. {error.Message}", error);
        }
    }

    // A spreadsheet keeps a lock file named ~$… beside each open workbook.
    private static IEnumerable<string> Names(string folder, string name) =>
        !name.Contains('*', StringComparison.Ordinal) ? [name]
        : new DirectoryInfo(Path.Join(folder, ".")) is not { Exists: true } found ? []
        : found.EnumerateFileSystemInfos(name, Matching).Select(entry => entry.Name)
            .Where(each => !each.StartsWith("~$", StringComparison.Ordinal));
}
