namespace MarketModels.Testing;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>
    /// A file of the reference data, in the folder that MARKETMODELS_DATA names or else beside the checkout. Without it the test
    /// is ignored.
    /// </summary>
    public static string ReferenceData(string relativePath)
    {
        string folder = Environment.GetEnvironmentVariable("MARKETMODELS_DATA") is { Length: > 0 } own ? own : "../shared/data";
        string path = Path.GetFullPath(Path.Combine(Root, folder, relativePath));
        if (!Path.Exists(path))
            Assert.Ignore($"The reference data has no {relativePath}.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MarketModels.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
