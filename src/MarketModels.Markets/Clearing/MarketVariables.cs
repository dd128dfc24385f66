using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>A <see cref="DayAheadMarket"/> inside a model.</summary>
public sealed class MarketVariables
{
    private readonly Model _model;
    private readonly DcNetwork _network;
    private readonly double _weight;
    private readonly FeederGrid? _feeder;

    internal MarketVariables(
        Model model, DcNetwork network, Trades trades, VariableFamily<int> flow, ConstraintFamily<int> balance,
        FeederGrid? feeder = null)
    {
        (_model, _network, _weight, _feeder) = (model, network, trades.Weight, feeder);
        (Cleared, Flow, Balance) = (trades.Cleared, flow, balance);
        Record(trades.Cost);
        Trades = trades;
    }

    /// <summary>The MW cleared of each order, by its name.</summary>
    public VariableFamily<string> Cleared { get; }

    /// <summary>The MW on each line in service, by its number.</summary>
    public VariableFamily<int> Flow { get; }

    /// <summary>The balance of each bus in service, by its number. Its right-hand side is the load that must be served.</summary>
    public ConstraintFamily<int> Balance { get; }

    /// <summary>
    /// The cost per hour of what clears, less the value of the bids served, with the offers and bids added so far. The objective
    /// got this times the market's weight.
    /// </summary>
    public QuadraticExpression Cost { get; private set; }

    internal Trades Trades { get; }

    /// <summary>
    /// What one more MWh of load costs at a bus: its balance's dual over the market's weight. Read it from a solution, or use it
    /// in a leader's objective.
    /// </summary>
    /// <exception cref="InputException">The market's weight is 0.</exception>
    public LinearExpression Price(int bus) => PriceOf(BalanceAt(bus));

    /// <summary>On a feeder, the same for one more MVAr.</summary>
    /// <exception cref="InputException">The market has the DC model, or its weight is 0.</exception>
    public LinearExpression ReactivePrice(int bus) => PriceOf(Feeder.ReactiveBalance.At(_network.IndexOf(bus)));

    /// <summary>On a feeder, the square of a bus's voltage in p.u.</summary>
    /// <exception cref="InputException">The market has the DC model.</exception>
    public Variable SquaredVoltage(int bus) => Feeder.SquaredVoltage.At(_network.IndexOf(bus));

    /// <summary>Adds an offer, whose price and quantity may be a leader's variables, and returns the MW cleared of it.</summary>
    public Variable AddOffer(int bus, LinearExpression price, LinearExpression quantity, string name = "q") =>
        AddOrder(bus, direction: 1, price, quantity, name);

    /// <summary>Adds a bid, whose price and quantity may be a leader's variables, and returns the MW served of it.</summary>
    public Variable AddBid(int bus, LinearExpression price, LinearExpression quantity, string name = "d") =>
        AddOrder(bus, direction: -1, price, quantity, name);

    /// <summary>Feeds MW into a bus at no cost to the market, such as a battery's output. A negative amount is a load.</summary>
    public void AddInjection(int bus, LinearExpression power) => _model.AddToLeftSide(BalanceAt(bus), power);

    /// <summary>On a feeder, the same for MVAr, such as an inverter's.</summary>
    /// <exception cref="InputException">The market has the DC model.</exception>
    public void AddReactiveInjection(int bus, LinearExpression power) =>
        _model.AddToLeftSide(Feeder.ReactiveBalance.At(_network.IndexOf(bus)), power);

    private FeederGrid Feeder => _feeder
        ?? throw new InputException(Title, "the DC model has no voltages or reactive power. Choose another by WithFlow.");

    private string Title => Balance.Block.Scope is { Length: > 0 } key ? $"the market [{key}]" : "the market";

    private Constraint BalanceAt(int bus) => Balance.At(_network.IndexOf(bus));

    private LinearExpression PriceOf(Constraint balance) => _weight > 0
        ? (_model.IsMaximizing ? -1 : 1) / _weight * balance.Dual
        : throw new InputException(Title, "its weight is 0, so its cost does not count and it has no prices.");

    private Variable AddOrder(int bus, int direction, LinearExpression price, LinearExpression quantity, string name)
    {
        var cleared = OrderColumn.Add(_model, BalanceAt(bus), direction, quantity, name);
        var cost = direction * price * cleared;
        _model.AddCost(_weight * cost);
        Record(cost);
        return cleared;
    }

    private void Record(QuadraticExpression cost)
    {
        Cost += cost;
        if (_weight > 0)
            _model.Store.PartCosts.Add(_model, Title, cost);
    }
}
