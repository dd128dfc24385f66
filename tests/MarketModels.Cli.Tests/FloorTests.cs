using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MarketModels.Cli.Tests;

/// <summary>A package's top folders are floors. Code may use its own folder and those on lower floors, and no other.</summary>
public class FloorTests
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    // From the ground up. Folders that share a floor, as the studies do, may not use each other.
    [TestCase("MarketModels.Markets", "Grid < Cases Clearing < Commitment < Parts < Offering Oligopoly Planning")]
    [TestCase("MarketModels.Studies", "Results < Reading < Clearing Offering Oligopoly Planning < Kinds < Sweeps Templates")]
    public void A_folder_uses_only_lower_floors(string package, string floors)
    {
        string root = Path.Combine(Repository.Root, "src", package);
        var files = Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => (Path: Path.GetRelativePath(root, path).Replace('\\', '/'), Text: File.ReadAllText(path)))
            .Where(file => FolderOf(file.Path) is not ("bin" or "obj"));

        Assert.That(Faults(package, floors, files), Is.Empty);
    }

    [TestCase("Low/A.cs", "class A { object b = new B(); }", "Low/A.cs uses B of Left")]
    [TestCase("Right/A.cs", "class A { int n = 1.Twice(); }", "Right/A.cs uses Twice of Left")]
    [TestCase("Right/A.cs", "class A { object n = Shared.Late; }", "Right/A.cs uses Late of Left")]
    [TestCase("A.cs", "class A;", "A.cs is on no floor")]
    [TestCase("Right/A.cs", "class A { Shared B; string C => $\"{B} Twice\"; }", null)]
    public void Uses_are_found_by_symbol_and_not_by_name(string path, string text, string? fault)
    {
        (string, string)[] files =
        [
            ("Low/Shared.cs", "partial class Shared;"),
            ("Left/B.cs", "class B; static class E { public static int Twice(this int n) => 2 * n; }"),
            ("Left/Shared.cs", "partial class Shared { public static int Late; }"),
            (path, text),
        ];

        Assert.That(Faults("Example", "Low < Left Right", files), Is.EqualTo(fault is null ? [] : new[] { fault }));
    }

    private static List<string> Faults(string package, string floors, IEnumerable<(string Path, string Text)> files)
    {
        var floorOf = floors.Split(" < ").SelectMany((floor, level) => floor.Split(' ').Select(folder => (folder, level)))
            .ToDictionary();
        var trees = files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)).ToList();
        if (trees.FindAll(tree => !floorOf.ContainsKey(FolderOf(tree.FilePath))) is [_, ..] loose)
            return loose.ConvertAll(tree => $"{tree.FilePath} is on no floor");

        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != package);
        var compilation = CSharpCompilation.Create(
            package, [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            libraries.Select(path => MetadataReference.CreateFromFile(path)), new(OutputKind.DynamicallyLinkedLibrary));
        return [.. trees.AsParallel().SelectMany(FaultsIn).Distinct().Order()];

        IEnumerable<string> FaultsIn(SyntaxTree tree)
        {
            var (model, own) = (compilation.GetSemanticModel(tree), FolderOf(tree.FilePath));
            foreach (var node in tree.GetRoot().DescendantNodes().Where(IsUse))
            {
                var symbol = model.GetSymbolInfo(node).Symbol;
                if (symbol is null && model.GetTypeInfo(node).Type is IErrorTypeSymbol)
                    yield return $"{tree.FilePath} uses {node}, which cannot be found";
                if (symbol is null or INamespaceSymbol)
                    continue;

                // A partial type stands on the lowest floor that declares it, and each member where it is written.
                string? home = symbol.OriginalDefinition.Locations.Where(place => place.IsInSource)
                    .Select(place => FolderOf(place.SourceTree.FilePath)).MinBy(folder => floorOf[folder]);
                string name = symbol.Name is ".ctor" ? symbol.ContainingType.Name : symbol.Name;
                if (home is not null && home != own && floorOf[home] >= floorOf[own])
                    yield return $"{tree.FilePath} uses {name} of {home}";
            }
        }
    }

    private static bool IsUse(SyntaxNode node) =>
        node is SimpleNameSyntax { Identifier.Text: not "nameof" } or ImplicitObjectCreationExpressionSyntax;

    private static string FolderOf(string path) => path.Split('/')[0];
}
