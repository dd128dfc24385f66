using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MarketModels.Benchmarks;

if (args is [ChildProcess.Switch, .. var work])
    return ChildProcess.Serve(work);

// The runner ignores --job where there is a default job, so the default is made from it.
string? named = args.Zip(args.Skip(1), (option, value) => $"{option}={value}").Concat(args)
    .Select(option => option.Split('=') is ["--job" or "-j", var name] ? name : null).FirstOrDefault(name => name is not null);
var counts = named?.ToUpperInvariant() switch
{
    "DRY" => Job.Dry,
    "SHORT" => Job.ShortRun,
    "MEDIUM" => Job.MediumRun,
    "LONG" => Job.LongRun,
    "VERYLONG" => Job.VeryLongRun,
    _ => Job.Default.WithWarmupCount(1).WithIterationCount(5),
};

// Operations here take milliseconds to minutes, so a few in-process runs are enough, and no project needs building.
// Without its output, the runner would not show why a benchmark failed.
var job = counts.WithToolchain(new InProcessEmitToolchain(TimeSpan.FromHours(1), logOutput: true))
    .WithInvocationCount(1).WithUnrollFactor(1).AsDefault();
var config = DefaultConfig.Instance.AddJob(job).AddColumnProvider(new Figures()).WithArtifactsPath("artifacts/benchmarks")
    .WithSummaryStyle(SummaryStyle.Default.WithMaxParameterColumnWidth(40));

var summaries = BenchmarkSwitcher.FromAssembly(typeof(Figures).Assembly).Run(args, config).ToList();
if (summaries.Count == 0)
    return args.Any(option => option.Split('=')[0] is "--list" or "--info" or "--help" or "--version") ? 0 : 1;
Console.WriteLine(InputKind.Origin);
return summaries.Exists(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
