using System.CommandLine;
using MarketModels.Modeling;
using MarketModels.Studies;

namespace MarketModels.Cli;

internal sealed class BacktestCommand : StudyCommand
{
    private readonly SpanFlags _span;

    public BacktestCommand() : base("backtest", "Make each past day's bid from what was known then, and settle it.") =>
        _span = new(this);

    protected override Dictionary<string, string> Changes(ParseResult arguments) =>
        new(_span.Changes(arguments)) { ["day"] = "null" };

    protected override string? FlagOf(string key, ParseResult arguments) => key is "day" or "backtest" ? Name : null;

    protected override Report Solve(Study study, Solver solver, SolveOptions options, Terminal terminal) => terminal.WithProgress(
        "Testing", progress => ((OfferingFile)study).Backtest(solver, options, progress, terminal.Interrupt));
}
