namespace MarketModels.Modeling.Tests;

/// <summary>Random models with coefficients from 0.001 to 10,000, most of them infeasible and some unbounded.</summary>
internal static class BadlyScaled
{
    public static Model Create(Random random, int integers = 0)
    {
        var model = new Model();
        var x = Enumerable.Range(0, 25).Select(j => j < integers
            ? model.AddVariable($"x{j}", 0, random.Next(1, 6), VariableKind.Integer)
            : model.AddVariable($"x{j}", 0, random.Next(4) == 0 ? random.Next(1, 500) : double.PositiveInfinity)).ToArray();
        bool equations = random.Next(2) == 0;
        for (int row = 0, rows = random.Next(8, 19); row < rows; row++)
        {
            var sum = Sum(x.OrderBy(_ => random.Next()).Take(4).ToArray(), variable => Coefficient() * variable);
            double side = random.Next(2) * random.Next(100);
            model.AddConstraint($"r{row}", equations || random.Next(2) == 0 ? sum == side : sum >= side);
        }
        model.Minimize(Sum(x, variable => random.Next(-50, 500) / 10.0 * variable));
        return model;

        double Coefficient() => (2 * random.Next(2) - 1) * random.Next(10, 100) / Math.Pow(10, random.Next(-2, 5));
    }
}
