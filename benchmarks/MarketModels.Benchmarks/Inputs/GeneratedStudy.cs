using System.Text.Json;
using System.Text.Json.Nodes;
using MarketModels.Studies;

namespace MarketModels.Benchmarks;

/// <summary>Study files made from the tool's templates.</summary>
internal static class GeneratedStudy
{
    public static Input Template(string template) => From(template, $"template-{template}.json", (_, _) => { });

    /// <summary>A template after a change, which is given the study and the folder for any files that it names.</summary>
    public static Input From(string template, string file, Action<JsonObject, string> change) => InputKind.Generated(file, path =>
    {
        string folder = Path.GetDirectoryName(path)!;
        var study = JsonNode.Parse(
            File.ReadAllText(StudyTemplates.Write(template, Path.Combine(folder, "template"))),
            documentOptions: new() { CommentHandling = JsonCommentHandling.Skip })!.AsObject();
        change(study, folder);
        File.WriteAllText(path, study.ToJsonString());
    });

    /// <summary>The wind template's farm, enlarged, against the units and loads of a generated grid.</summary>
    public static Input WindOn(GeneratedGrid grid, int scenarios, int bus, double capacity) =>
        From("wind", $"generated-{grid.Buses}-wind.json", (study, folder) =>
        {
            grid.Write(Path.Combine(folder, "grid.m"));
            foreach (string feederPart in (string[])["lineLimits", "generators", "demands", "demandResponse", "bilateral"])
                study.Remove(feederPart);
            study["network"] = "grid.m";
            study["caseGenerators"] = true;
            study["caseLoads"] = new JsonObject { ["scale"] = "load", ["bid"] = 500 };
            study["scenarios"]!["reduce"]!["to"] = scenarios;
            study["producer"]!["bus"] = bus;
            study["producer"]!["capacity"] = capacity;
            study["producer"]!["output"]!["scale"] = capacity;

            // Regulating prices on both sides of this grid's own, which are about half of the feeder's.
            study["regulating"]!["up"]!["scale"] = 0.8;
            study["regulating"]!["down"]!["scale"] = 0.3;
        });
}
