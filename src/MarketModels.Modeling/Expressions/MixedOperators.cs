using System.Runtime.CompilerServices;

namespace MarketModels.Modeling;

// F# converts no operand of an operator, so each mix of types needs its own. C# passes over them.
public readonly partial struct LinearExpression
{
    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static LinearExpression operator +(LinearExpression left, double right) => left + (LinearExpression)right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static LinearExpression operator +(double left, LinearExpression right) => (LinearExpression)left + right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static LinearExpression operator +(Variable left, LinearExpression right) => (LinearExpression)left + right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static LinearExpression operator -(LinearExpression left, double right) => left - (LinearExpression)right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static LinearExpression operator -(double left, LinearExpression right) => (LinearExpression)left - right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static LinearExpression operator -(Variable left, LinearExpression right) => (LinearExpression)left - right;

    /// <summary>The product.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator *(LinearExpression left, Variable right) => left * (LinearExpression)right;

    /// <summary>The product.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator *(Variable left, LinearExpression right) => (LinearExpression)left * right;
}

public readonly partial struct QuadraticExpression
{
    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator +(QuadraticExpression left, double right) => left + (QuadraticExpression)right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator +(double left, QuadraticExpression right) => (QuadraticExpression)left + right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator +(QuadraticExpression left, Variable right) => left + (QuadraticExpression)right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator +(Variable left, QuadraticExpression right) => (QuadraticExpression)left + right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator +(QuadraticExpression left, LinearExpression right) =>
        left + (QuadraticExpression)right;

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator +(LinearExpression left, QuadraticExpression right) =>
        (QuadraticExpression)left + right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator -(QuadraticExpression left, double right) => left - (QuadraticExpression)right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator -(double left, QuadraticExpression right) => (QuadraticExpression)left - right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator -(QuadraticExpression left, Variable right) => left - (QuadraticExpression)right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator -(Variable left, QuadraticExpression right) => (QuadraticExpression)left - right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator -(QuadraticExpression left, LinearExpression right) =>
        left - (QuadraticExpression)right;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(-1)]
    public static QuadraticExpression operator -(LinearExpression left, QuadraticExpression right) =>
        (QuadraticExpression)left - right;
}
