using System.Text.RegularExpressions;

namespace MarketModels.Studies;

/// <summary>What each point of a sweep asks of a Slurm cluster. What is not set is the cluster's default. Immutable.</summary>
public sealed partial record SlurmOptions
{
    /// <summary>The partition, as for sbatch's <c>--partition</c>.</summary>
    public string? Partition { get; init; }

    /// <summary>The time for one point, as for sbatch's <c>--time</c>: "30" minutes, "2:00:00" or "1-12".</summary>
    public string? Time
    {
        get;
        init => field = value is null || TimeForm().IsMatch(value) ? value
            : throw new InputException(nameof(Time), $"found '{value}'; expected minutes, H:MM:SS or DAYS-HOURS.");
    }

    /// <summary>The memory for one point, as for sbatch's <c>--mem</c>: "500M" or "4G".</summary>
    public string? Memory
    {
        get;
        init => field = value is null || MemoryForm().IsMatch(value) ? value
            : throw new InputException(nameof(Memory), $"found '{value}'; expected a size such as 500M or 4G.");
    }

    /// <summary>The most tasks in one array, where an account may queue fewer than the cluster's array size.</summary>
    public int? ArraySize
    {
        get;
        init => field = value is null or > 0 ? value : throw new InputException(nameof(ArraySize), "expected 1 or more.");
    }

    /// <summary>The command that starts the marketmodels tool on a node. It must be of this library's version.</summary>
    public IReadOnlyList<string> Tool
    {
        get;
        init => field = value.Count > 0 ? [.. value] : throw new InputException(nameof(Tool), "expected a command.");
    } = ["marketmodels"];

    /// <summary>Receives each reason that Slurm gives for pending tasks, such as "Priority", once for an array.</summary>
    public IProgress<string>? Pending { get; init; }

    [GeneratedRegex(@"^([0-9]+-)?[0-9]+(:[0-9]+){0,2}\z")]
    private static partial Regex TimeForm();

    [GeneratedRegex(@"^[0-9]+([KMGT]B?)?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MemoryForm();
}
