using MarketModels.Modeling.BackEnds;

namespace MarketModels.Modeling.Tests;

/// <summary>A solver that says what it is told to.</summary>
internal sealed class Scripted(Func<EngineRequest, EngineOutcome> answer) : Solver
{
    public override string Name => "scripted";

    public override string Version => "1";

    public override Capabilities Capabilities => Capabilities.None;

    public override SolverEngine CreateEngine(ProblemView problem) => new Engine(answer);

    private sealed class Engine(Func<EngineRequest, EngineOutcome> answer) : SolverEngine
    {
        public override EngineOutcome Solve(EngineRequest request) => answer(request);
    }
}
