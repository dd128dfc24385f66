using System.Reflection;
using System.Runtime.InteropServices;
using MarketModels.Modeling;

namespace MarketModels.Native;

/// <summary>Finds the solver binaries that ship with a back end.</summary>
internal static class NativeLibraries
{
    public static string Platform { get; } =
        (OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux")
        + "-" + RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();

    /// <summary>
    /// Loads the user's own build if the environment variable names one, and otherwise the bundled file, after the bundled
    /// files that it depends on.
    /// </summary>
    public static nint Load(Assembly backEnd, string solver, string variable, string fileName, params string[] dependencies)
    {
        string? own = Environment.GetEnvironmentVariable(variable);
        try
        {
            if (!string.IsNullOrEmpty(own))
                return NativeLibrary.Load(own);
            string folder = Folders(backEnd).FirstOrDefault(folder => File.Exists(Path.Combine(folder, fileName)))
                ?? throw new DllNotFoundException($"{fileName} for {Platform} is not among the application's files.");

            // Where one is missing, the system's own may serve; if not, the next load says so.
            foreach (string dependency in dependencies)
                NativeLibrary.TryLoad(Path.Combine(folder, dependency), out _);
            return NativeLibrary.Load(Path.Combine(folder, fileName));
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            string advice = string.IsNullOrEmpty(own)
                ? $"It needs the system's C++ runtime. To use a build of your own, set {variable} to its file."
                : $"Correct {variable}, or unset it to use the bundled build.";
            throw new SolverException($"{solver} cannot be loaded. {advice} {error.Message}", error);
        }
    }

    /// <summary>Where native files lie: in a build, a published app, the host's search path, or a notebook's package.</summary>
    public static IEnumerable<string> Folders(Assembly backEnd)
    {
        string native = Path.Combine("runtimes", Platform, "native");
        yield return Path.Combine(AppContext.BaseDirectory, native);
        yield return AppContext.BaseDirectory;
        string hostFolders = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        foreach (string folder in hostFolders.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries))
            yield return folder;
        if (Path.GetDirectoryName(backEnd.Location) is { Length: > 0 } assemblyFolder)
        {
            yield return Path.Combine(assemblyFolder, native);
            yield return Path.Combine(assemblyFolder, "..", "..", native);
        }
    }
}
