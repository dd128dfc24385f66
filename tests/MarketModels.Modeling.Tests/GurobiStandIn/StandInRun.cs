using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.InteropServices;
using static MarketModels.Modeling.Tests.StandInError;

namespace MarketModels.Modeling.Tests;

/// <summary>One call of GRBoptimize or GRBcomputeIIS.</summary>
internal sealed unsafe class StandInRun : IDisposable
{
    private readonly StandInModel _model;
    private readonly nint _address;
    private readonly CancellationTokenSource _terminated = new();
    private (int Where, Dictionary<int, long> Answers)? _callback;

    public StandInRun(StandInModel model, nint address)
    {
        (_model, _address) = (model, address);
        var installation = model.Environment.Installation;
        model.Update();
        model.Results.Clear();
        model.Environment.RequireSilence();
        installation.LastParameters = new(model.Environment.Parameters);
        Require(
            Math.Max(model.Variables, model.Rows.Count) <= installation.SizeLimit,
            "Model too large for size-limited license", 10010);
        model.Running = this;
    }

    public void Optimize()
    {
        _model.Environment.Installation.Note("optimize");
        if (_model.Environment.Installation.ForcedStatuses.TryDequeue(out int forced))
        {
            (_model.Results["Status"], _model.Results["SolCount"]) = ([forced], [0]);
            return;
        }
        Call(0, []);
        Print($"Text parameters: {_model.Environment.Texts}\n");
        var problem = ToProblem((_, _) => true);
        Require(_model.Bilinears.Count == 0 || _model.Environment["NonConvex"] != 0, "Quadratic equality is non-convex", 10021);
        _model.Bilinears.ForEach(problem.Add);
        problem.SetProducts([.. _model.Products]);
        (problem.Maximize, problem.Offset) = (_model.Scalars["ModelSense"] < 0, _model.Scalars["ObjCon"]);
        for (int j = 0; j < _model.Variables; j++)
        {
            problem.SetCost(j, _model.Data["Obj"][j]);
            if (_model.Data["Start"][j] != StandInModel.Undefined)
                problem.Start[j] = _model.Data["Start"][j];
        }
        var outcome = Solve(problem);
        bool hasObjective = problem.Cost.ContainsAnyExcept(0);
        int status = outcome.Status switch
        {
            SolveStatus.Optimal => 2,
            SolveStatus.Infeasible => hasObjective && _model.Environment["Presolve"] != 0 ? 4 : 3,
            SolveStatus.Unbounded => problem.IsDiscrete ? 4 : 5,
            SolveStatus.IterationLimit => 7,
            SolveStatus.SearchLimit => 8,
            SolveStatus.TimeLimit => 9,
            _ => 11,
        };
        (_model.Results["Status"], _model.Results["SolCount"]) = ([status], [outcome.Values is null ? 0 : 1]);
        if (outcome.Values is not null)
            _model.Results["X"] = outcome.Values;
        if (outcome.Duals is not null)
            _model.Results["Pi"] = outcome.Duals;
        if (outcome.Bound is { } bound)
            _model.Results["ObjBound"] = [bound];
        Print($"{outcome.Status}\n");
    }

    /// <summary>Drops each part in turn, and puts it back if the rest is feasible.</summary>
    public void ComputeIis()
    {
        _model.Environment.Installation.Note("iis");
        var kept = new Dictionary<string, double[]>
        {
            ["IISConstr"] = Ones(_model.Rows.Count),
            ["IISSOS"] = Ones(_model.Sets.Count),
            ["IISGenConstr"] = Ones(_model.Indicators.Count),
            ["IISLB"] = Ones(_model.Variables),
            ["IISUB"] = Ones(_model.Variables),
        };
        Require(IsInfeasible(), "Cannot compute IIS on a feasible model", 10015);
        foreach (var (attribute, flags) in kept)
        {
            for (int i = 0; i < flags.Length; i++)
            {
                Call(9, []);
                flags[i] = 0;
                flags[i] = IsInfeasible() ? 0 : 1;
            }
            _model.Results[attribute] = flags;
        }

        static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];

        bool IsInfeasible() => Solve(ToProblem((attribute, i) => kept[attribute][i] != 0)).Status == SolveStatus.Infeasible;
    }

    public void Terminate()
    {
        // Only a call from inside the callback is known to be safe.
        if (_callback is not null && _model.Environment.Gate.IsHeldByCurrentThread)
            _terminated.Cancel();
    }

    /// <summary>The eight bytes of a double or a pointer.</summary>
    public long Answer(int where, int what) =>
        _callback?.Where == where && _callback.Value.Answers.TryGetValue(what, out long answer)
            ? answer
            : throw new StandInError(10003, $"{what} cannot be asked at {where}");

    public void Dispose()
    {
        _model.Running = null;
        _terminated.Dispose();
    }

    private Problem ToProblem(Func<string, int, bool> keeps)
    {
        var (problem, data) = (new Problem(j => $"C{j}", i => $"R{i}"), _model.Data);
        for (int j = 0; j < _model.Variables; j++)
        {
            var (least, most) = data["VType"][j] == 'B' ? (0, 1) : (-StandInModel.Infinity, StandInModel.Infinity);
            problem.AddColumn(
                keeps("IISLB", j) ? Math.Max(data["LB"][j], least) : least,
                keeps("IISUB", j) ? Math.Min(data["UB"][j], most) : most, integer: data["VType"][j] != 'C');
        }
        foreach (var (i, row) in _model.Rows.Index().Where(row => keeps("IISConstr", row.Index)))
        {
            var (lower, upper) = StandInModel.Limits(data["Sense"][i], data["RHS"][i]);
            problem.AddRow(lower, upper, [.. row.Select(entry => new Term(entry.Key, entry.Value))]);
        }
        foreach (int[] set in _model.Sets.Where((_, i) => keeps("IISSOS", i)))
            problem.Add(new Sos1("set", set));
        foreach (var indicator in _model.Indicators.Where((_, i) => keeps("IISGenConstr", i)))
            problem.Add(indicator);
        return problem;
    }

    private Outcome Solve(Problem problem)
    {
        var parameters = _model.Environment;
        var options = new SolveOptions
        {
            Gap = parameters["MIPGap"],
            Seed = (int)parameters["Seed"],
            TimeLimit = parameters["TimeLimit"] < 1e9 ? TimeSpan.FromSeconds(parameters["TimeLimit"]) : null,
            Raw = new[] { (Own: "NodeLimit", Scip: "limits/nodes"), (Own: "IterationLimit", Scip: "lp/iterlim") }
                .Where(limit => parameters[limit.Own] < 1e9)
                .ToDictionary(limit => limit.Scip, limit => parameters[limit.Own].ToString(CultureInfo.InvariantCulture)),
        };
        double none = problem.Sign * StandInModel.Infinity, best = none;
        using var calls = new BlockingCollection<Action>();
        var progress = new InlineProgress<SolveProgress>(state => calls.Add(() =>
        {
            double objective = state.Objective ?? none, bound = state.Bound ?? -none;
            if (objective != best)
                CallWith(4, (4002, objective), (4003, best), (4004, bound), (4005, state.Nodes));
            best = objective;
            CallWith(3, (3000, objective), (3001, bound), (3002, state.Nodes));
        }));
        try
        {
            // Gurobi calls back on the calling thread, and polls there all through a long run.
            var solving = Task.Factory.StartNew(
                () =>
                {
                    try
                    {
                        return new ScipSolver().Solve(problem, new SolveRequest(options, progress, _terminated.Token));
                    }
                    finally
                    {
                        calls.CompleteAdding();
                    }
                },
                TaskCreationOptions.LongRunning);
            while (!calls.IsCompleted)
                (calls.TryTake(out var call, 10) ? call : () => Call(0, []))();
            return solving.GetAwaiter().GetResult();
        }
        catch (InputException error) when (problem.Products.Length > 0)
        {
            throw new StandInError(10020, error.Message);
        }
    }

    private void Print(string line)
    {
        nint text = Marshal.StringToCoTaskMemUTF8(line);
        if (_model.Environment["OutputFlag"] != 0)
            Call(6, new() { [6001] = text });
        Marshal.FreeCoTaskMem(text);
    }

    private void CallWith(int where, params (int What, double Value)[] answers) =>
        Call(where, answers.ToDictionary(answer => answer.What, answer => BitConverter.DoubleToInt64Bits(answer.Value)));

    private void Call(int where, Dictionary<int, long> answers)
    {
        if (_model.Callback is not (not 0 and var function, var user))
            return;
        _callback = (where, answers);
        int code = ((delegate* unmanaged<nint, nint, int, nint, int>)function)(_address, _address, where, user);
        _callback = null;
        Require(code == 0, "Callback failed", 10011);
    }
}
