namespace MarketModels.Markets;

/// <summary>The built-in test systems.</summary>
public static class Cases
{
    /// <summary>
    /// The IEEE 33-bus radial feeder of Baran and Wu: 3.715 MW of load, supplied at bus 1 for 20 per MWh. Its lines have no
    /// ratings, and its five ties, lines 33 to 37, are open.
    /// </summary>
    public static Grid Ieee33 => field ??= Ieee33Case.Build();

    /// <summary>The IEEE 30-bus system of MATPOWER's case30: 189.2 MW of load and six units with quadratic costs.</summary>
    public static Grid Ieee30 => field ??= Ieee30Case.Build();

    /// <summary>A congested eight-bus system: 71 MW of load, eleven lines and six units with quadratic costs.</summary>
    public static Grid EightBus => field ??= EightBusCase.Build();

    /// <summary>The names that <see cref="Find"/> knows.</summary>
    public static IReadOnlyList<string> Names { get; } = ["ieee33", "ieee30", "eight-bus"];

    /// <summary>The built-in case with this name, in any letter case, or null if there is none.</summary>
    public static Grid? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return name.Trim().ToLowerInvariant() switch
        {
            "ieee33" => Ieee33,
            "ieee30" => Ieee30,
            "eight-bus" => EightBus,
            _ => null,
        };
    }

    /// <summary>The MATPOWER file at this path or, if there is none, the built-in case of this name.</summary>
    /// <exception cref="InputException">There is neither, or the file cannot be used.</exception>
    public static Grid Open(string pathOrName) =>
        Open(pathOrName ?? throw new ArgumentNullException(nameof(pathOrName)), pathOrName);

    /// <summary>
    /// As <see cref="Open(string)"/>, but it passes over what a power flow does not use: a file's costs, angle limits and user
    /// constraints, and limits on active power that contradict each other. With no costs, such a grid serves no market.
    /// </summary>
    /// <exception cref="InputException">There is no such file or case, or the file cannot be used.</exception>
    public static Grid OpenForPowerFlow(string pathOrName) =>
        Open(pathOrName ?? throw new ArgumentNullException(nameof(pathOrName)), pathOrName, forPowerFlow: true);

    /// <summary>The same, where what the user wrote leads to <paramref name="path"/>.</summary>
    internal static Grid Open(string pathOrName, string path, bool forPowerFlow = false)
    {
        if (File.Exists(path) || Path.HasExtension(pathOrName) || Path.GetFileName(pathOrName) != pathOrName)
            return Matpower.ReadFile(path, forPowerFlow);
        return Find(pathOrName) ?? throw new InputException(pathOrName,
            $"there is no such file or built-in case. {Spelling.Suggest(pathOrName, Names)}");
    }
}
