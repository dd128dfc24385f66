using System.Globalization;
using MarketModels.Modeling;

namespace MarketModels.Studies;

/// <summary>Runs a study of any kind at every combination of some values. Immutable and thread-safe.</summary>
public sealed class Sweep
{
    /// <summary>The most combinations that a sweep may have.</summary>
    internal const int MaxPoints = 100_000;

    /// <summary>Starts a sweep that varies nothing yet.</summary>
    /// <param name="studyPath">The study's JSON file.</param>
    public Sweep(string studyPath) : this(studyPath, [])
    {
    }

    private Sweep(string studyPath, SweepAxis[] axes)
    {
        if (string.IsNullOrWhiteSpace(studyPath) || studyPath.Contains('\0', StringComparison.Ordinal))
            throw new InputException("The study", "expected the path of a file.");
        (StudyPath, Axes) = (Path.GetFullPath(studyPath), axes);
        Count = axes.Aggregate(1, (all, axis) => all * axis.Values.Length);
    }

    /// <summary>The number of combinations.</summary>
    public int Count { get; }

    internal string StudyPath { get; }

    internal SweepAxis[] Axes { get; }

    /// <summary>A sweep that also varies one more field. The field that is added last changes fastest.</summary>
    /// <param name="path">Such as "producer.bus", "generators[0].cost", "generators[gas].cost" or "generators[*].cost".</param>
    /// <param name="values">Numbers, names, or any value as JSON.</param>
    /// <exception cref="InputException">A value or the path is given twice, or there are too many combinations.</exception>
    public Sweep Vary<T>(string path, params IEnumerable<T> values)
    {
        string[] steps = StudyChanges.Steps(path);
        path = path.Trim();
        if (Array.Find(Axes, axis => axis.Overlaps(steps)) is { } other)
            throw new InputException(path, $"this is already varied by '{other.Path}'.");
        int room = MaxPoints / Count;
        string[] texts = [.. values.Take(room + 1).Select(TextOf)];
        if (texts.Length > room)
            throw new InputException(path, $"with these values the sweep has more than the limit of {MaxPoints} points.");
        if (texts.Length == 0 || texts.Contains(""))
            throw new InputException(path, "a value is missing.");
        if (texts.CountBy(text => text).FirstOrDefault(text => text.Value > 1).Key is { } twice)
            throw new InputException(path, $"the value {twice} is given twice.");
        return new(StudyPath, [.. Axes, new(path, texts)]);
    }

    /// <inheritdoc cref="Vary{T}(string, IEnumerable{T})"/>
    public Sweep Vary(string path, params string[] values) => Vary<string>(path, values.AsEnumerable());

    /// <summary>A sweep that also varies one more field, over values written as the tool takes them.</summary>
    /// <param name="path">Such as "producer.bus".</param>
    /// <param name="list">Values and ranges between commas, such as "1,2,5", "0..1:0.25" or "[1,2],[3,4]".</param>
    /// <exception cref="InputException">The list cannot be read, or there are too many combinations.</exception>
    public Sweep VaryOver(string path, string list) =>
        Vary(path, SweepValues.Of(path, list ?? throw new ArgumentNullException(nameof(list))));

    /// <summary>
    /// Runs the points that the folder does not yet hold, saves each as it ends, and then saves the table and its report.
    /// </summary>
    /// <param name="folder">Where the results are kept.</param>
    /// <param name="solver">The back end.</param>
    /// <param name="options">The time limit is for each point. The threads are shared among the points.</param>
    /// <param name="progress">Receives the share of the remaining points that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the sweep; the finished points are still given.</param>
    /// <exception cref="InputException">No point's study can be read, or the folder cannot be used.</exception>
    public SweepResult Run(string folder, Solver solver, SolveOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        options ??= SolveOptions.Default;
        var run = new SweepRun(this, folder, solver, options, options.Threads);
        int[] pending = run.Begin(cancellationToken);
        int threads = options.Threads ?? Environment.ProcessorCount;
        var share = options with { Threads = Math.Max(1, threads / Math.Max(1, pending.Length)) };
        InParallel.Map(pending.Length, threads, at => run.Store.Run(ValuesAt(pending[at]), share, cancellationToken), progress);
        return run.Collect(new Dictionary<int, string>(), cancellationToken.IsCancellationRequested);
    }

    /// <summary>
    /// As <see cref="Run"/>, with each point as a task of a Slurm job array. It waits for the tasks. The study, its inputs and
    /// the folder must have the same paths on the nodes.
    /// </summary>
    /// <param name="folder">Where the results are kept.</param>
    /// <param name="solver">The back end.</param>
    /// <param name="cluster">What each task asks for.</param>
    /// <param name="options">The time limit and the threads are for each point; by default it has one thread.</param>
    /// <param name="progress">Receives the share of the remaining points that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Cancels the tasks; the finished points are still given.</param>
    /// <exception cref="IOException">Slurm is not installed, does not answer, or refuses the job.</exception>
    public SweepResult RunOnSlurm(string folder, Solver solver, SlurmOptions? cluster = null, SolveOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        options ??= SolveOptions.Default;
        var run = new SweepRun(this, folder, solver, options, threads: null);
        var slurm = new SlurmSweep(run.Store, cluster ?? new(), options);
        slurm.AwaitEarlierJobs(cancellationToken);
        int[] pending = run.Begin(cancellationToken);
        var lastWords = slurm.Run(pending, ValuesAt, progress, cancellationToken);
        return run.Collect(lastWords, cancellationToken.IsCancellationRequested);
    }

    internal OrderedDictionary<string, string> ValuesAt(int point)
    {
        var values = new OrderedDictionary<string, string>();
        int stride = Count;
        foreach (var axis in Axes)
        {
            stride /= axis.Values.Length;
            values[axis.Path] = axis.Values[point / stride % axis.Values.Length];
        }
        return values;
    }

    private static string TextOf<T>(T value) => value switch
    {
        null => "null",
        bool truth => truth ? "true" : "false",
        Enum choice => ResultJson.Name(choice),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim(),
    };
}

internal sealed record SweepAxis(string Path, string[] Values)
{
    public bool IsNumeric { get; } = Values.All(value => NumberOf(value) is not null);

    public static double? NumberOf(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>Whether one path is the other, or lies within it.</summary>
    public bool Overlaps(string[] steps) => StudyChanges.Steps(Path).Zip(steps).All(pair =>
        pair.First == "*" || pair.Second == "*" || pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase));
}
