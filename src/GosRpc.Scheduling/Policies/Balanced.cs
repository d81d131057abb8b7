using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Policies;

/// <summary>
/// Borrows from each lower tier i in turn, while F[i] + p &lt;= 4/3 * k[i] * (w[i+1]/k[i+1] + ... + w[t]/k[t]):
/// flexible work may take a third more of the scarce machines than an even spread would give it.
/// </summary>
internal sealed class Balanced : TierRangeRule
{
    // A sum of 64 quotients is off by less than 1e-14 of itself. Anything closer than this is decided exactly.
    private const double ClearMargin = 1e-12;

    public override string Name => "balanced";

    /// <summary>Whether tiers 0 to <paramref name="tier"/> may lend this much in all, in exact arithmetic.</summary>
    public static bool IsWithinBudget(Board board, int tier, long borrowed)
    {
        var tiers = board.Pool.Tiers;
        Span<Fraction> terms = stackalloc Fraction[tiers.Length - tier - 1];
        for (var above = tier + 1; above < tiers.Length; above++)
        {
            var numerator = (Int128)board.Facts.HomeWork[above] * (4 * tiers[tier].MachinesUpToHere);
            terms[above - tier - 1] = new Fraction(numerator, tiers[above].MachinesUpToHere);
        }

        return Fraction.SumReaches(terms, 3 * (Int128)borrowed);
    }

    protected override int LowestTier(Board board, long duration, int home)
    {
        var tiers = board.Pool.Tiers;
        double evenSpread = 0;
        for (var tier = tiers.Length - 2; tier >= 0; tier--)
        {
            evenSpread += (double)board.Facts.HomeWork[tier + 1] / tiers[tier + 1].MachinesUpToHere;
            if (tier >= home)
            {
                continue;
            }

            var borrowed = board.Borrowed[tier] + duration;
            var budget = 4.0 / 3 * tiers[tier].MachinesUpToHere * evenSpread;
            var isClear = Math.Abs(budget - borrowed) > budget * ClearMargin;
            if (!(isClear ? borrowed < budget : IsWithinBudget(board, tier, borrowed)))
            {
                return tier + 1;
            }
        }

        return 0;
    }

    protected override double RatioOnSeveralTiers(Pool pool) => pool.IsTwoMachines
        ? 5.0 / 3
        : 1 + (4.0 / 3 * pool.Tiers.Sum(tier => (double)tier.Machines.Length / tier.MachinesUpToHere));
}
