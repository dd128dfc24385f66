using System.IO.Compression;
using BenchmarkDotNet.Attributes;

namespace MarketModels.Benchmarks;

/// <summary>Short commands as whole processes, from the portable package and from this platform's compiled one.</summary>
[IterationCount(15)]
public class ToolStartUp
{
    private static readonly Input Packages = InputKind.Generated(
        "packages", folder => ChildProcess.Dotnet("pack", "src/MarketModels.Cli", "--output", folder, "--disable-build-servers"));

    private string _portable = "", _compiled = "";
    private string[] _arguments = [];

    [Params("run", "clear")]
    public string Command { get; set; } = "";

    [GlobalSetup]
    public void Unpack()
    {
        (_portable, _compiled) = (Unpacked("any"), Unpacked("*-*"));
        _arguments = [Command, (Command == "run" ? Inputs.FeederWind : Inputs.Grid2000Quadratic).Path, "--json"];
    }

    [Benchmark(Baseline = true)]
    public string Portable() => ChildProcess.Dotnet([_portable, .. _arguments]);

    [Benchmark]
    public string ReadyToRun() => ChildProcess.Dotnet([_compiled, .. _arguments]);

    private static string Unpacked(string platform)
    {
        string package = Directory.GetFiles(Packages.Path, $"MarketModels.Cli.{platform}.*.nupkg").Single();
        string folder = Path.ChangeExtension(package, null);
        if (!Directory.Exists(folder))
            ZipFile.ExtractToDirectory(package, folder);
        return Directory.GetFiles(folder, "MarketModels.Cli.dll", SearchOption.AllDirectories).Single();
    }
}
