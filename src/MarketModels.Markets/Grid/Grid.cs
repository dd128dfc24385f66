using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>A power system: buses, lines, generators and DC lines. Checked when it is made, immutable and thread-safe.</summary>
public sealed class Grid
{
    private readonly Dictionary<int, Bus> _busByNumber;

    /// <summary>Makes a grid from its parts.</summary>
    /// <exception cref="InputException">A number is used twice, a bus is unknown, or a value is impossible.</exception>
    public Grid(
        string name, IEnumerable<Bus> buses, IEnumerable<Line> lines, IEnumerable<Generator>? generators = null,
        IEnumerable<DcLine>? dcLines = null, double baseMva = 100)
        : this(name, baseMva, [.. buses ?? throw new ArgumentNullException(nameof(buses))],
            [.. lines ?? throw new ArgumentNullException(nameof(lines))], [.. generators ?? []], [.. dcLines ?? []], _ => name)
    {
    }

    /// <summary>Takes over the arrays. <paramref name="placeOf"/> says where a faulty part came from.</summary>
    internal Grid(
        string name, double baseMva, Bus[] buses, Line[] lines, Generator[] generators, DcLine[] dcLines,
        Func<object, string> placeOf)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!(double.IsFinite(baseMva) && baseMva > 0))
            throw new InputException(name, Invariant($"the base is {baseMva} MVA; expected a positive number."));
        if (buses.Length == 0)
            throw new InputException(name, "the grid has no bus.");
        _busByNumber = new GridCheck(placeOf).Run(buses, lines, generators, dcLines);
        (Name, BaseMva) = (name, baseMva);
        (Buses, Lines) = (buses.AsReadOnly(), lines.AsReadOnly());
        (Generators, DcLines) = (generators.AsReadOnly(), dcLines.AsReadOnly());
    }

    /// <summary>The name that messages and reports use.</summary>
    public string Name { get; }

    /// <summary>The power base of the per-unit values.</summary>
    public double BaseMva { get; }

    /// <summary>Every bus, in service or not, in the order given.</summary>
    public IReadOnlyList<Bus> Buses { get; }

    /// <summary>Every AC line and transformer, in service or not, in the order given.</summary>
    public IReadOnlyList<Line> Lines { get; }

    /// <summary>Every generator, in service or not, in the order given.</summary>
    public IReadOnlyList<Generator> Generators { get; }

    /// <summary>Every DC line, in service or not, in the order given.</summary>
    public IReadOnlyList<DcLine> DcLines { get; }

    /// <summary>What its case file holds that could change a result, and that was not read. Copies keep them.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The bus with this number.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public Bus Bus(int number) =>
        _busByNumber.GetValueOrDefault(number) ?? throw new InputException(Name, Invariant($"there is no bus {number}."));

    /// <summary>A copy with some of the lists replaced.</summary>
    public Grid With(
        IEnumerable<Bus>? buses = null, IEnumerable<Line>? lines = null, IEnumerable<Generator>? generators = null,
        IEnumerable<DcLine>? dcLines = null) =>
        new(Name, buses ?? Buses, lines ?? Lines, generators ?? Generators, dcLines ?? DcLines, BaseMva)
        {
            Warnings = Warnings,
        };

    /// <summary>A copy with a new rating in MW for the line with this number. Infinity is no limit, and 0 is no flow.</summary>
    public Grid WithLineLimit(int line, double limit) => Lines.Any(old => old.Number == line)
        ? With(lines: Lines.Select(old => old.Number == line ? old with { Rating = limit } : old))
        : throw new InputException(Name, Invariant($"there is no line {line}; the grid has {Lines.Count} lines."));

    /// <summary>A copy in which the bus with this number has a new active load in MW.</summary>
    public Grid WithLoad(int bus, double load)
    {
        Bus changed = Bus(bus) with { Load = load };
        return With(buses: Buses.Select(old => old.Number == bus ? changed : old));
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{Name}: {Buses.Count} buses, {Lines.Count} lines, {Generators.Count} generators");

    internal bool HasBus(int number) => _busByNumber.ContainsKey(number);
}
