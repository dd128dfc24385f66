namespace MarketModels.Modeling;

/// <summary>
/// Methods for languages such as F#, whose comparisons must give a Boolean and which convert less readily than C#.
/// </summary>
public static class NamedMethods
{
    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this Variable left, double right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this Variable left, Variable right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this Variable left, LinearExpression right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this LinearExpression left, double right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this LinearExpression left, Variable right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this LinearExpression left, LinearExpression right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this QuadraticExpression left, double right) => left <= right;

    /// <summary>The left side is at most the right.</summary>
    public static Relation AtMost(this QuadraticExpression left, QuadraticExpression right) => left <= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this Variable left, double right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this Variable left, Variable right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this Variable left, LinearExpression right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this LinearExpression left, double right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this LinearExpression left, Variable right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this LinearExpression left, LinearExpression right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this QuadraticExpression left, double right) => left >= right;

    /// <summary>The left side is at least the right.</summary>
    public static Relation AtLeast(this QuadraticExpression left, QuadraticExpression right) => left >= right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this Variable left, double right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this Variable left, Variable right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this Variable left, LinearExpression right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this LinearExpression left, double right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this LinearExpression left, Variable right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this LinearExpression left, LinearExpression right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this QuadraticExpression left, double right) => left == right;

    /// <summary>The two sides are equal.</summary>
    public static Relation EqualTo(this QuadraticExpression left, QuadraticExpression right) => left == right;

    /// <summary>The body lies between two numbers.</summary>
    public static Relation Between(this Variable body, double lower, double upper) => lower <= body <= upper;

    /// <summary>The body lies between two numbers.</summary>
    public static Relation Between(this LinearExpression body, double lower, double upper) => lower <= body <= upper;

    /// <inheritdoc cref="Model.Minimize"/>
    public static void Minimize(this Model model, Variable objective) => model.Minimize(objective);

    /// <inheritdoc cref="Model.Minimize"/>
    public static void Minimize(this Model model, LinearExpression objective) => model.Minimize(objective);

    /// <inheritdoc cref="Model.Maximize"/>
    public static void Maximize(this Model model, Variable objective) => model.Maximize(objective);

    /// <inheritdoc cref="Model.Maximize"/>
    public static void Maximize(this Model model, LinearExpression objective) => model.Maximize(objective);

    /// <inheritdoc cref="Model.AddToObjective"/>
    public static void AddToObjective(this Model model, Variable term) => model.AddToObjective(term);

    /// <inheritdoc cref="Model.AddToObjective"/>
    public static void AddToObjective(this Model model, LinearExpression term) => model.AddToObjective(term);

    /// <inheritdoc cref="Solution.Value(QuadraticExpression)"/>
    public static double Value(this Solution solution, LinearExpression expression) => solution.Value(expression);
}
