namespace MarketModels.Studies;

// The one place that knows every kind of study, so it stands above them.
public abstract partial class Study
{
    private enum Kind
    {
        Offering,
        Oligopoly,
        Planning,
    }

    /// <summary>Reads a study and the files that it names.</summary>
    /// <param name="path">The study's JSON file.</param>
    /// <param name="changes">
    /// Values to use instead of the file's, by path, such as "producer.bus" = "18" or "generators[0].cost" = "50".
    /// </param>
    /// <param name="cancellationToken">Stops the drawing and reduction of scenarios, which then throws.</param>
    /// <exception cref="InputException">A file cannot be used. The message names the place.</exception>
    public static Study Read(
        string path, IReadOnlyDictionary<string, string>? changes = null, CancellationToken cancellationToken = default)
    {
        var root = JsonField.Read(path) with { Cancellation = cancellationToken };
        foreach (var (key, value) in changes ?? new Dictionary<string, string>())
            StudyChanges.Apply(root, key, value);
        ResultJson.CheckFormat(root, Format);
        return root["kind"].Choice<Kind>() switch
        {
            Kind.Offering => new OfferingFile(root),
            Kind.Oligopoly => new OligopolyFile(root),
            Kind.Planning => new PlanningFile(root),
            _ => throw new System.Diagnostics.UnreachableException(),
        };
    }
}
