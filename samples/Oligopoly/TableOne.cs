using MarketModels.Markets;
using MarketModels.Studies;

namespace Oligopoly;

/// <summary>The paper's Table I: the wind farm's money at a DR participation of 0, 10, 20 and 30%.</summary>
internal static class TableOne
{
    public static ResultTable Beside(WindTrades[] byLevel)
    {
        (string Name, double?[] Paper, Func<WindTrades, double?> Here)[] rows =
        [
            ("Day-ahead market income ($)", [11010, 12606, 12901, 13022], wind => wind.Expected.DayAheadIncome),
            ("Intraday market cost ($)", [0, 2600, 2670, 2689], wind => wind.Expected.IntradayCost),
            ("Balancing market income ($)", [-2042, 1712, 1782, 1791], wind => wind.Expected.BalancingIncome),
            ("Imbalance cost ($)", [2208, 1006, 1011, 1013], wind => wind.Expected.ImbalanceCost),
            ("CVaR ($)", [6237, 10165, 10374, 10403], wind => wind.Cvar),
            ("Expected profit ($)", [6759, 10712, 11001, 11110], wind => wind.Expected.Profit),
            ("Profit increase (%)", [null, 58.48, 62.76, 64.37],
                wind => wind == byLevel[0] ? null : 100 * (wind.Expected.Profit / byLevel[0].Expected.Profit - 1)),
        ];
        return ResultTable.Of("Table I. The wind farm's costs and revenues by DR participation, here and in the paper", rows,
            ("DR participation", row => row.Name, null),
            ("0%", row => row.Here(byLevel[0]), "F1"), ("0%, paper", row => row.Paper[0], "0.##"),
            ("10%", row => row.Here(byLevel[1]), "F1"), ("10%, paper", row => row.Paper[1], "0.##"),
            ("20%", row => row.Here(byLevel[2]), "F1"), ("20%, paper", row => row.Paper[2], "0.##"),
            ("30%", row => row.Here(byLevel[3]), "F1"), ("30%, paper", row => row.Paper[3], "0.##"));
    }
}
