using System.CommandLine;
using System.Globalization;
using MarketModels.Studies;

namespace MarketModels.Cli;

internal sealed class RunCommand : ToolCommand
{
    private readonly Argument<string> _study = new("STUDY") { Description = "The study's JSON file." };
    private readonly Option<string> _method = new("--method")
    {
        Description = "How an offering study is solved.",
        HelpName = "curves|kkt",
    };

    private readonly SolverFlags _flags;
    private readonly OutFlag _out;

    public RunCommand() : base("run", "Run a study.")
    {
        Add(_study);
        Add(_method);
        _flags = new(this);
        _out = new(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        var (solver, options) = (_flags.Solver(arguments), _flags.Options(arguments, terminal));
        var changes = new Dictionary<string, string>();
        if (_flags.Seed(arguments) is { } seed)
            changes["seed"] = seed.ToString(CultureInfo.InvariantCulture);
        if (arguments.GetValue(_method) is { } method)
            changes["method"] = method;

        var study = Read(arguments.GetRequiredValue(_study), changes, terminal.Interrupt);
        _out.Prepare(arguments);
        var report = terminal.WithProgress("Solving", progress => study.Run(solver, options, progress, terminal.Interrupt));

        terminal.Warn(report.Warnings);
        terminal.Output.WriteLine(WantsJson(arguments) ? report.ToJson() : report.ToString());
        _out.Save(report, arguments, terminal);
        return ExitCodeOf(report.Status);
    }

    // What is wrong with the flag is not the file's fault.
    private Study Read(string path, Dictionary<string, string> changes, CancellationToken cancellationToken)
    {
        try
        {
            return Study.Read(path, changes, cancellationToken);
        }
        catch (InputException error) when (changes.ContainsKey("method") && error.Place == $"{path}, method")
        {
            bool isUnknown = error.Cause.StartsWith("there is no such key", StringComparison.Ordinal);
            throw new InputException(_method.Name, isUnknown ? "it applies only to an offering study." : error.Cause, error);
        }
    }
}
