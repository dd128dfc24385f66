using System.Collections;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using MarketModels.Scenarios;
using MarketModels.Studies;

namespace MarketModels.Cli.Tests;

/// <summary>Holds the schema and the readers against each other, at every place of some studies that use every key.</summary>
public sealed partial class SchemaTests : IDisposable
{
    private static readonly string Examples = Path.Combine(Repository.Root, "tests/MarketModels.Cli.Tests/Fixtures/EveryKey");

    private readonly ScratchFolder _folder = new();

    public SchemaTests()
    {
        foreach (string table in Directory.GetFiles(Examples, "*.csv"))
            File.Copy(table, _folder.PathOf(Path.GetFileName(table)));
    }

    private static IEnumerable<string> Names => Directory.GetFiles(Examples, "*.json").Select(Path.GetFileName);

    public void Dispose() => _folder.Dispose();

    [Test]
    public void The_schema_is_valid_describes_every_key_and_names_no_other_host()
    {
        Assert.That(MetaSchemas.Draft202012.Evaluate(StudySchema.Root).IsValid);
        Assert.That(
            StudySchema.KeyLists(StudySchema.Root["$defs"]).SelectMany(keys => keys)
                .Where(key => StudySchema.Forms(key.Value).Keyword("description") is null).Select(key => key.Value.GetPath()),
            Is.Empty);
        Assert.That(File.ReadAllText(StudySchema.File).Split("://"), Has.Length.EqualTo(2));
    }

    [Test]
    public void The_examples_use_every_key_of_the_schema()
    {
        var used = Names.SelectMany(name => StudySchema.Places(Example(name))).SelectMany(place => place.Forms.Take(1));
        var listed = StudySchema.KeyLists(StudySchema.Root["$defs"]).SelectMany(keys => keys);

        // A sheet needs a workbook, and is plain text wherever it stands.
        Assert.That(
            listed.Where(key => key.Key != "sheet").Select(key => key.Value).Except(used).Select(key => key.GetPath()), Is.Empty);
    }

    [TestCaseSource(nameof(Names))]
    public void Each_object_has_the_same_keys_in_both(string name)
    {
        var declared = new System.Collections.Concurrent.ConcurrentDictionary<string, string[]>();
        JsonField.KeysWatcher.Value = (field, keys) => declared[field.Path] = keys;
        Study.Read(Example(name).File);
        JsonField.KeysWatcher.Value = null;

        foreach (var (field, forms) in StudySchema.Places(Example(name)).Where(place => place.Field.Node is JsonObject))
        {
            // Without a list of keys, they are the user's own names.
            var listed = (forms.Keyword("properties") ?? field.Node).AsObject().Select(key => key.Key);
            Assert.That(declared[field.Path], Is.EquivalentTo(listed), field.Place);
        }
    }

    [TestCaseSource(nameof(Names))]
    public void Each_choice_has_the_same_names_in_both(string name)
    {
        foreach (var (field, forms) in StudySchema.Places(Example(name)).Where(place => place.Field.Node is JsonValue))
        {
            string error = Read(With(field, "zzzzzzzzzz")).Error ?? "";
            string choices = error.Split($"{field.Path}: found 'zzzzzzzzzz'. Expected one of ").ElementAtOrDefault(1);
            if (field.Path.EndsWith("decimal", StringComparison.Ordinal))
                continue;
            Assert.That(choices?.TrimEnd('.').Split(", ").Select(choice => choice.Trim('\'')) ?? [],
                Is.EquivalentTo(forms.Keyword("enum")?.AsArray().Select(choice => choice.ToString()) ?? []), field.Place);
        }
    }

    // The reader knows more than the schema, such as which series exist. So only its complaints about form must be shared.
    [TestCaseSource(nameof(Names))]
    public void A_value_that_is_missing_or_of_another_type_gets_the_same_verdict(string name)
    {
        List<string> differences = [];
        Assert.That(StudySchema.Accepts(Example(name).Node));
        foreach (var (field, _) in StudySchema.Places(Example(name)).Skip(1).Where(place => place.Field.Path != "$schema"))
        {
            foreach (string other in (string[])["null", "true", "0.5", "\"wind\"", "[1]", "{\"unknown\": 1}"])
            {
                var study = With(field, JsonNode.Parse(other));
                string error = Read(study).Error;
                if (error is null ? !StudySchema.Accepts(study) : AboutForm().IsMatch(error) && StudySchema.Accepts(study))
                    differences.Add($"{field.Path} = {other}: {error ?? "only the reader accepts it"}");
            }
        }
        Assert.That(differences, Is.Empty, string.Join('\n', differences));
    }

    [TestCaseSource(nameof(Names))]
    public void A_stated_default_is_what_the_reader_takes(string name)
    {
        foreach (var (field, forms) in StudySchema.Places(Example(name)).Where(place => place.Field.Node.Parent is JsonObject))
        {
            if (forms.Take(2).Keyword("default") is { } usual)
                Assert.That(Outcome(With(field, usual.DeepClone())), Is.EqualTo(Outcome(With(field, null))), field.Place);
        }

        string Outcome(JsonNode json) => Read(json) is var (study, error) && study is not null ? Describe(study, 8) : error;
    }

    [TestCaseSource(typeof(StudyTemplates), nameof(StudyTemplates.Names))]
    public void A_new_study_points_to_the_schema_beside_it_and_is_valid(string template)
    {
        var study = JsonField.Read(StudyTemplates.Write(template, _folder.PathOf(template)));

        Assert.That(study["$schema"].Text(), Is.EqualTo("./study.schema.json"));
        Assert.That(File.ReadAllText(study["$schema"].FilePath()), Is.EqualTo(File.ReadAllText(StudySchema.File)));
        Assert.That(StudySchema.Accepts(study.Node));
    }

    [Test]
    public void The_studies_of_the_manual_are_valid()
    {
        var studies = Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md")
            .SelectMany(page => JsonBlock().Matches(File.ReadAllText(page)), (page, block) => (page, block.Groups[1].Value))
            .Select(block => block.Value.StartsWith("\"scenarios\"", StringComparison.Ordinal)
                ? JsonField.Parse($$"""{"format": 1, "kind": "planning", "network": "ieee33", {{block.Value}}}""", block.page)
                : JsonField.Parse(block.Value, block.page))
            .Where(json => json.Find("kind") is not null).ToList();

        Assert.That(studies, Has.Count.AtLeast(5));
        Assert.That(studies.Where(study => !StudySchema.Accepts(study.Node)).Select(study => study.File), Is.Empty);
    }

    [Test]
    public void The_reference_studies_are_valid()
    {
        string[] studies = Directory.GetFiles(Repository.ReferenceData("offering"), "*.json");

        Assert.That(studies, Is.Not.Empty);
        Assert.That(studies.Where(study => !StudySchema.Accepts(JsonField.Read(study).Node)), Is.Empty);
    }

    private static JsonField Example(string name) => JsonField.Read(Path.Combine(Examples, name));

    /// <summary>A copy of the study with another value at one place, or with none.</summary>
    private static JsonNode With(JsonField field, JsonNode value)
    {
        var copy = field.Node.Root.DeepClone();
        var node = StudyChanges.Steps(field.Path)
            .Aggregate(copy, (parent, step) => parent is JsonArray ? parent[int.Parse(step, null)] : parent[step]);
        if (node.Parent is JsonArray items)
            items[node.GetElementIndex()] = value;
        else if (value is null)
            node.Parent.AsObject().Remove(node.GetPropertyName());
        else
            node.Parent[node.GetPropertyName()] = value;
        return copy;
    }

    /// <summary>All that is public in a study, as text.</summary>
    private static string Describe(object value, int depth) => value switch
    {
        null or string or IFormattable or bool => Convert.ToString(value, CultureInfo.InvariantCulture),
        ScenarioSet set => Describe(set.Series.SelectMany(series => series.InPeriod(1).ToArray()), 1),
        ScenarioTree tree => Describe(tree.Scenarios, 1),
        _ when depth == 0 || value is Markets.Grid or Delegate => "",
        IEnumerable items => string.Join(',', items.Cast<object>().Select(item => Describe(item, depth - 1))),
        _ => string.Join(' ', value.GetType().GetProperties()
            .Where(property => !property.GetMethod.IsStatic && property.GetIndexParameters().Length == 0)
            .Select(property => $"{property.Name}={Describe(property.GetValue(value), depth - 1)}")),
    };

    [GeneratedRegex("is missing|no such key|expected (a number|a whole number|text|a list|an object|true or false)(\\.|, the)")]
    private static partial Regex AboutForm();

    [GeneratedRegex(@"^```json.*?\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex JsonBlock();

    private (Study Study, string Error) Read(JsonNode json)
    {
        try
        {
            return (Study.Read(_folder.Write("changed.json", json.ToJsonString())), null);
        }
        catch (InputException error)
        {
            return (null, error.Message);
        }
    }
}
