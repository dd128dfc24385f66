using static MarketModels.Modeling.Tests.StandInError;

namespace MarketModels.Modeling.Tests;

/// <summary>A model's data as Gurobi holds it. Edits wait for an update, and may only name what an update has made.</summary>
internal sealed class StandInModel(StandInEnvironment parent)
{
    public const double Infinity = 1e100, Undefined = 1e101;

    private readonly List<Action> _pending = [];

    public StandInEnvironment Parent => parent;

    public StandInEnvironment Environment { get; } = parent.CopyForModel();

    public nint EnvironmentAddress { get; set; }

    public (nint Function, nint User) Callback { get; set; }

    public StandInRun Running { get; set; }

    /// <summary>Attributes with a value for each variable or row. A character is kept as its code.</summary>
    public Dictionary<string, List<double>> Data { get; } =
        ((string[])["LB", "UB", "Obj", "VType", "Start", "RHS", "Sense"]).ToDictionary(name => name, _ => new List<double>());

    public Dictionary<string, double> Scalars { get; } = new() { ["ModelSense"] = 1, ["ObjCon"] = 0 };

    /// <summary>What the latest run found. Any edit discards it.</summary>
    public Dictionary<string, double[]> Results { get; } = [];

    public List<Dictionary<int, double>> Rows { get; } = [];

    public List<ProductTerm> Products { get; } = [];

    public List<int[]> Sets { get; } = [];

    public List<Indicator> Indicators { get; } = [];

    public List<Bilinear> Bilinears { get; } = [];

    public int Variables => Data["LB"].Count;

    public static (double Lower, double Upper) Limits(double sense, double side) => (char)sense switch
    {
        '<' => (double.NegativeInfinity, side),
        '>' => (side, double.PositiveInfinity),
        '=' => (side, side),
        _ => throw new StandInError(10003, $"Invalid sense {sense}"),
    };

    public void Update()
    {
        if (_pending.Count > 0)
            Results.Clear();
        _pending.ForEach(edit => edit());
        _pending.Clear();
    }

    public void AddVariable(double cost, double lower, double upper, byte type)
    {
        Require((char)type is 'C' or 'B' or 'I', $"Invalid variable type {type}");
        Append(("Obj", cost), ("LB", lower), ("UB", upper), ("VType", type), ("Start", Undefined));
    }

    public void AddRow(int[] variables, double[] values, byte sense, double side)
    {
        var terms = Terms(variables, values);
        Limits(sense, side);
        Append(("Sense", sense), ("RHS", side));
        _pending.Add(() => Rows.Add(terms.ToDictionary(term => term.Column, term => term.Coefficient)));
    }

    public void SetEntry(int row, int variable, double value)
    {
        RequireIndex(row, Rows.Count);
        RequireIndex(variable, Variables);
        _pending.Add(() => Rows[row][variable] = value);
    }

    public void AddProduct(int first, int second, double value)
    {
        RequireIndex(first, Variables);
        RequireIndex(second, Variables);
        _pending.Add(() => Products.Add(new(first, second, value)));
    }

    public void AddBilinear(Bilinear bilinear)
    {
        Array.ForEach([bilinear.Result, bilinear.First, bilinear.Second], variable => RequireIndex(variable, Variables));
        _pending.Add(() => Bilinears.Add(bilinear));
    }

    public void AddSet(int type, int[] variables, double[] weights)
    {
        Require(type == 1 && weights.Distinct().Count() == weights.Length, "An SOS1 set needs distinct weights");
        Terms(variables, weights);
        _pending.Add(() => Sets.Add(variables));
    }

    public void AddIndicator(int binary, int value, int[] variables, double[] values, byte sense, double side)
    {
        RequireIndex(binary, Variables);
        Require(Data["VType"][binary] == 'B' && value is 0 or 1, "An indicator needs a binary");
        var (lower, upper) = Limits(sense, Number(side));
        var indicator = new Indicator("indicator", binary, value == 1, Terms(variables, values), lower, upper);
        _pending.Add(() => Indicators.Add(indicator));
    }

    public void Set(string attribute, int index, double value)
    {
        Require(Data.ContainsKey(attribute), $"Unknown attribute '{attribute}'", 10004);
        RequireIndex(index, Data[attribute].Count);
        Number(value);
        _pending.Add(() => Data[attribute][index] = value);
    }

    public void Set(string attribute, double value)
    {
        Require(Scalars.ContainsKey(attribute), $"Unknown attribute '{attribute}'", 10004);
        _pending.Add(() => Scalars[attribute] = value);
    }

    public double[] Get(string attribute, int first, int count)
    {
        Require(Results.TryGetValue(attribute, out double[] values), $"Unable to retrieve attribute '{attribute}'", 10005);
        RequireIndex(first + count - 1, values.Length);
        return values[first..(first + count)];
    }

    private static void RequireIndex(int index, int count) => Require(index >= 0 && index < count, "Index out of range", 10006);

    private static double Number(double value) =>
        Math.Abs(value) <= Undefined ? value : throw new StandInError(10003, "Element of a double array is NaN or Inf");

    private Term[] Terms(int[] variables, double[] values)
    {
        Array.ForEach(variables, variable => RequireIndex(variable, Variables));
        Require(variables.Distinct().Count() == variables.Length, "Duplicate indices", 10018);
        return [.. variables.Zip(values, (variable, value) => new Term(variable, Number(value)))];
    }

    private void Append(params (string Attribute, double Value)[] values)
    {
        foreach (var (attribute, value) in values)
        {
            Number(value);
            _pending.Add(() => Data[attribute].Add(value));
        }
    }
}
