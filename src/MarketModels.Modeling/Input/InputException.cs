namespace MarketModels;

/// <summary>Input data or a file cannot be used. The message names the place and the cause, and is fit to show a user.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the error, with the message "place: cause".</summary>
    /// <param name="place">Where the fault is: a file and line, a JSON path, or the name of a part.</param>
    /// <param name="cause">What was found, and what was expected.</param>
    /// <param name="innerException">The error behind this one, if any.</param>
    public InputException(string place, string cause, Exception? innerException = null)
        : base($"{place}: {cause}", innerException)
    {
        Place = place;
        Cause = cause;
    }

    /// <summary>Where the fault is: a file and line, a JSON path, or the name of a part.</summary>
    public string Place { get; }

    /// <summary>What was found, and what was expected.</summary>
    public string Cause { get; }

    /// <summary>A sentence to end a cause with. It suggests the nearest known name or, when none is near, lists them.</summary>
    public static string Suggest(string found, IEnumerable<string> known) =>
        Spelling.Suggest(found ?? throw new ArgumentNullException(nameof(found)), known);

    internal static InputException AtLine(string file, int line, string cause) => new($"{file}, line {line}", cause);
}
