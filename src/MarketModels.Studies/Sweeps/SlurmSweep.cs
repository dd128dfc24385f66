using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using MarketModels.Modeling;

namespace MarketModels.Studies;

/// <summary>
/// Sends points to Slurm, one to a task and one array at a time, and waits for them. Paths travel as arguments, so no shell
/// ever reads a user's text.
/// </summary>
internal sealed partial class SlurmSweep
{
    private const string Script = "#!/bin/sh\nexec \"$@\" \"$SLURM_ARRAY_TASK_ID\"\n";
    private const int MostFailedPolls = 8;

    private readonly PointStore _store;
    private readonly SlurmOptions _cluster;
    private readonly SolveOptions _options;

    public SlurmSweep(PointStore store, SlurmOptions cluster, SolveOptions options)
    {
        (_store, _cluster, _options) = (store, cluster, options);
        if (store.Folder.AsSpan().ContainsAny('\\', '\n'))
            throw new InputException(store.Folder, "Slurm cannot write its logs to a path with a backslash or a line break.");
    }

    private string JobsFolder => Path.Combine(_store.Folder, "slurm");

    // The name ties jobs to their folder, so that a later run finds them.
    private string JobName => $"marketmodels-{PointStore.Hash(Path.TrimEndingDirectorySeparator(_store.Folder))[..12]}";

    /// <summary>The most tasks that one array may have, from what <c>scontrol show config</c> prints.</summary>
    public static int ArraySizeIn(string configuration) => ArrayLimit().Matches(configuration)
        .Select(limit => int.Parse(limit.Groups[1].ValueSpan, CultureInfo.InvariantCulture))
        .DefaultIfEmpty().Min() is > 0 and var size
        ? size
        : throw new IOException("Slurm allows no job arrays here: scontrol shows no MaxArraySize above 0.");

    /// <summary>Waits for the tasks of a run that was killed, rather than send their points twice.</summary>
    public void AwaitEarlierJobs(CancellationToken cancellationToken)
    {
        if (Queue().Length > 0)
            Await(_ => { }, cancellationToken);
        DeleteSecrets();
        cancellationToken.ThrowIfCancellationRequested();
    }

    /// <summary>Returns the last line of each task that wrote to its log, by point.</summary>
    public Dictionary<int, string> Run(int[] points, Func<int, IReadOnlyDictionary<string, string>> valuesAt,
        IProgress<double>? progress, CancellationToken cancellationToken)
    {
        var lastWords = new Dictionary<int, string>();
        int size = Math.Min(ArraySizeIn(Call("scontrol", "show", "config")), _cluster.ArraySize ?? int.MaxValue), sent = 0;
        foreach (int[] array in points.Chunk(size).TakeWhile(_ => !cancellationToken.IsCancellationRequested))
        {
            string name = FormattableString.Invariant($"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Guid.NewGuid():N}")[..22];
            string folder = Directory.CreateDirectory(Path.Combine(JobsFolder, name)).FullName;
            try
            {
                SlurmTask.Write(Path.Combine(folder, "job.json"), _store, _options, array.Select(valuesAt));
                Submit(folder, array.Length);
            }
            catch
            {
                DeleteSecrets();
                throw;
            }
            sent += array.Length;
            Await(waiting => progress?.Report((double)Math.Max(0, sent - waiting) / points.Length), cancellationToken);
            DeleteSecrets();
            foreach (var (task, point) in array.Index())
            {
                string log = Path.Combine(folder, $"{Labels.Of(task)}.log");
                if (File.Exists(log) && File.ReadLines(log).LastOrDefault(line => line.Trim().Length > 0) is { } line)
                    lastWords[point] = $"{line.Trim()} (from {log})";
            }
        }
        return lastWords;
    }

    private static string Call(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's own defaults for these commands could hide the tasks, or spare them.
        foreach (string name in start.Environment.Keys.Where(name => Preference().IsMatch(name)).ToList())
            start.Environment.Remove(name);
        try
        {
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw new IOException($"{program} failed. {errors.Result.Trim()}");
        }
        catch (Win32Exception error)
        {
            throw new IOException($"Slurm's {program} cannot be started. Run the sweep on a cluster's login node.", error);
        }
    }

    private void Submit(string folder, int tasks)
    {
        string script = Path.Combine(folder, "task.sh");
        TextFile.Write(script, writer => writer.Write(Script));
        (string Name, string? Value)[] flags =
        [
            ("job-name", JobName),
            ("array", $"0-{Labels.Of(tasks - 1)}"),
            ("ntasks", "1"),
            ("cpus-per-task", Labels.Of(_options.Threads ?? 1)),
            ("output", Path.Combine(folder.Replace("%", "%%", StringComparison.Ordinal), "%a.log")),
            ("partition", _cluster.Partition),
            ("time", _cluster.Time),
            ("mem", _cluster.Memory),
        ];
        Call("sbatch",
        [
            .. flags.Where(flag => flag.Value is not null).Select(flag => $"--{flag.Name}={flag.Value}"),
            script, .. _cluster.Tool, SlurmTask.Command, Path.Combine(folder, "job.json"),
        ]);
    }

    /// <summary>For each task that has not ended, why it waits.</summary>
    private string[] Queue() => Call("squeue", "--noheader", "--all", "--array", $"--name={JobName}", "--format=%T %r")
        .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private void Await(Action<int> waiting, CancellationToken cancellationToken)
    {
        var shown = new HashSet<string>();

        // The pauses grow, to spare a controller that many people share.
        for (int poll = 0, failed = 0; !cancellationToken.WaitHandle.WaitOne(Math.Min(500 + 100 * poll, 15_000)); poll++)
        {
            string[] tasks;
            try
            {
                (tasks, failed) = (Queue(), 0);
            }
            catch (IOException) when (++failed < MostFailedPolls)
            {
                continue;
            }
            waiting(tasks.Length);
            if (tasks.Length == 0)
                return;
            string?[] reasons = [.. tasks.Select(PendingReasons.In).Distinct()];
            if (reasons.All(PendingReasons.NeverClears))
            {
                Cancel();
                DeleteSecrets();
                throw new IOException(
                    $"Slurm would never start the tasks, so they were cancelled: {string.Join(", ", reasons)}. " +
                    "Check the partition, time, memory, threads, account and QOS against the cluster's limits.");
            }
            foreach (string reason in reasons.OfType<string>().Where(shown.Add))
                _cluster.Pending?.Report(reason);
        }
        Cancel();
    }

    // Only once no task is left that could need them.
    private void DeleteSecrets()
    {
        foreach (string job in Directory.Exists(JobsFolder) ? Directory.GetDirectories(JobsFolder) : [])
            File.Delete(Path.Combine(job, SlurmTask.SecretsFile));
    }

    private void Cancel() => Call("scancel", $"--name={JobName}", $"--user={Environment.UserName}");

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)([0-9]{1,9})", RegexOptions.Multiline)]
    private static partial Regex ArrayLimit();

    [GeneratedRegex("^(SQUEUE|SCANCEL)_")]
    private static partial Regex Preference();
}
