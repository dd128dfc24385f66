namespace MarketModels.Gurobi;

/// <summary>The folders in which pip and conda put Gurobi's library. No Python is run to find them.</summary>
internal static class PythonInstallations
{
    /// <summary>For each in turn: the active environments, the Pythons on the search path, and the user's packages.</summary>
    /// <param name="variable">Gives an environment variable.</param>
    public static IEnumerable<string[]> Folders(Func<string, string?> variable)
    {
        string?[] active = [variable("VIRTUAL_ENV"), variable("CONDA_PREFIX")];
        var onPath = (variable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathFullyQualified)
            .Where(folder => Array.Exists(["python", "python3", "python.exe"], name => File.Exists(Path.Combine(folder, name))))
            .SelectMany(folder => new[] { folder, Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(folder)) });
        string? home = variable("HOME");
        string?[] ofUser =
        [
            .. Below(home, ".local"), .. Below(home, "Library", "Python", "3*"),
            .. Below(variable("APPDATA"), "Python", "Python3*"),
        ];
        return active.Concat(onPath).Concat(ofUser).OfType<string>().Where(Directory.Exists).Distinct().Select(Under);
    }

    /// <summary>Where the library lies in a prefix: conda's own folders, and those of the package gurobipy.</summary>
    public static string[] Under(string prefix)
    {
        string[] libraries =
        [
            prefix, Path.Combine(prefix, "Lib"), .. Below(prefix, "lib*", "python*"), .. Below(prefix, "local", "lib", "python*"),
        ];
        string[] packages = [prefix, .. libraries.SelectMany(library => Below(library, "*-packages", "gurobipy"))];
        return [Path.Combine(prefix, "Library"), .. packages, .. packages.Select(package => Path.Combine(package, ".libs"))];
    }

    private static IEnumerable<string> Below(string? folder, params string[] patterns) => !Directory.Exists(folder) ? []
        : patterns is not [var first, .. var rest] ? [folder]
        : Directory.EnumerateDirectories(folder, first, new EnumerationOptions { AttributesToSkip = 0 })
            .OrderDescending(StringComparer.Ordinal).SelectMany(inner => Below(inner, rest));
}
