using System.Reflection;
using System.Runtime.Loader;
using MarketModels.Modeling;
using Microsoft.Extensions.Logging;

namespace MarketModels.Testing;

/// <summary>Loads back ends from a built assembly, with its own packages, for the conformance suite and the benchmarks.</summary>
internal sealed class BackEndFile(string path) : AssemblyLoadContext
{
    private const string Variable = "MARKETMODELS_BACK_END";

    private static readonly Assembly[] Shared = [typeof(Solver).Assembly, typeof(ILogger).Assembly];

    private readonly AssemblyDependencyResolver _resolver = new(path);

    /// <summary>The back ends in the assembly that the user has named, if any.</summary>
    public static Solver[] OfUser() => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } file ? Read(file) : [];

    /// <summary>One of each public back end that can be made without arguments.</summary>
    public static Solver[] Read(string file)
    {
        file = Path.GetFullPath(file);
        if (!File.Exists(file))
            throw new InputException(Variable, $"there is no file '{file}'. Give the full path of a built assembly.");
        Solver[] solvers =
        [
            .. new BackEndFile(file).LoadFromAssemblyPath(file).GetExportedTypes()
                .Where(type => type.IsSubclassOf(typeof(Solver)) && !type.IsAbstract && type.GetConstructor([]) is not null)
                .Select(type => (Solver)Activator.CreateInstance(type)!),
        ];
        return solvers.Length > 0
            ? solvers
            : throw new InputException(Variable, $"'{file}' has no public Solver with a constructor without parameters.");
    }

    protected override Assembly? Load(AssemblyName name) =>
        Array.Find(Shared, assembly => assembly.GetName().Name == name.Name)
        ?? (_resolver.ResolveAssemblyToPath(name) is { } file ? LoadFromAssemblyPath(file) : null);

    protected override nint LoadUnmanagedDll(string name) =>
        _resolver.ResolveUnmanagedDllToPath(name) is { } file ? LoadUnmanagedDllFromPath(file) : 0;
}
