namespace MarketModels.Gurobi;

/// <summary>
/// The started environments of one library. Each start takes a licence or queues a job on a server, so a thread's models share
/// one environment for each set of raw options. One that no model uses goes to whichever thread asks next, so their number never
/// passes that of the threads at work, however many come and go. If nobody asks for a while, it is freed. Thread-safe.
/// </summary>
internal sealed class EnvironmentPool(GurobiApi api)
{
    private readonly List<Entry> _entries = [];
    private readonly Lock _gate = new();

    /// <summary>How long an environment without models keeps its licence.</summary>
    public TimeSpan IdleTime { get; set; } = TimeSpan.FromSeconds(10);

    public static bool AreSame(IReadOnlyDictionary<string, string> first, IReadOnlyDictionary<string, string> second) =>
        first.Count == second.Count && first.All(option => second.GetValueOrDefault(option.Key) == option.Value);

    /// <summary>This thread's environment for the options, until <see cref="Return"/>.</summary>
    public EnvironmentHandle Take(IReadOnlyDictionary<string, string> raw)
    {
        var thread = Thread.CurrentThread;
        lock (_gate)
        {
            var fitting = _entries.FindAll(entry => !entry.IsRetired && AreSame(entry.Raw, raw));
            if ((fitting.Find(entry => entry.Owner == thread) ?? fitting.Find(entry => entry.IsVacant)) is { } found)
            {
                (found.Owner, found.Users) = (thread, found.Users + 1);
                return found.Environment;
            }
        }

        // Outside the lock, since a start may wait in a server's queue.
        var started = new Entry(GurobiSettings.Start(api, raw), raw, FreeIfIdle) { Owner = thread, Users = 1 };
        lock (_gate)
            _entries.Add(started);
        return started.Environment;
    }

    /// <summary>Counts one more user of an environment that is in use, until <see cref="Return"/>.</summary>
    public void Retain(EnvironmentHandle environment)
    {
        lock (_gate)
            EntryOf(environment).Users++;
    }

    public void Return(EnvironmentHandle environment)
    {
        Entry entry;
        lock (_gate)
        {
            entry = EntryOf(environment);
            if (--entry.Users > 0)
                return;
            entry.Timer.Change(IdleTime, Timeout.InfiniteTimeSpan);
        }
        if (entry.IsRetired)
            FreeIfIdle(entry);
    }

    /// <summary>Hands an environment out no more, since after an error its server or licence may be gone.</summary>
    public void Retire(EnvironmentHandle environment)
    {
        lock (_gate)
            EntryOf(environment).IsRetired = true;
    }

    /// <summary>Frees every environment that no model uses.</summary>
    public void FreeIdle()
    {
        Entry[] entries;
        lock (_gate)
            entries = [.. _entries];
        Array.ForEach(entries, FreeIfIdle);
    }

    private Entry EntryOf(EnvironmentHandle environment) => _entries.Single(entry => entry.Environment == environment);

    private void FreeIfIdle(Entry entry)
    {
        lock (_gate)
        {
            if (entry.Users > 0 || !_entries.Remove(entry))
                return;
        }
        entry.Dispose();
    }

    private sealed class Entry : IDisposable
    {
        public Entry(EnvironmentHandle environment, IReadOnlyDictionary<string, string> raw, Action<Entry> onIdle) =>
            (Environment, Raw, Timer) = (environment, raw, new(_ => onIdle(this)));

        public EnvironmentHandle Environment { get; }

        public IReadOnlyDictionary<string, string> Raw { get; }

        public Timer Timer { get; }

        public required Thread Owner { get; set; }

        /// <summary>The models in it, and the calls under way.</summary>
        public int Users { get; set; }

        public bool IsRetired { get; set; }

        public bool IsVacant => Users == 0 || !Owner.IsAlive;

        public void Dispose()
        {
            Timer.Dispose();
            Environment.Dispose();
        }
    }
}
