using System.CommandLine;
using MarketModels.Studies;

namespace MarketModels.Cli;

/// <summary>The option of every command that can save a report.</summary>
internal sealed class OutFlag
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "Save result.json, the tables as CSV, the charts as SVG and report.html in this folder.",
        HelpName = "DIR",
    };

    public OutFlag(Command command, bool required = false)
    {
        _out.Required = required;
        command.Add(_out);
    }

    public static void Announce(string page, Terminal terminal) =>
        terminal.Errors.WriteLine($"Report: {ResultTable.Printable(page)}");

    public string? Folder(ParseResult arguments) => arguments.GetValue(_out);

    /// <summary>Refuses a folder that cannot take the report. Call it before solving.</summary>
    public void Prepare(ParseResult arguments)
    {
        if (Folder(arguments) is { } folder)
            Report.PrepareToSave(folder);
    }

    public void Save(Report report, ParseResult arguments, Terminal terminal)
    {
        if (Folder(arguments) is { } folder)
            Announce(report.Save(folder), terminal);
    }
}
