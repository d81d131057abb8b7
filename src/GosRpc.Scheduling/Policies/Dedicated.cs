using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Policies;

/// <summary>Never borrows.</summary>
internal sealed class Dedicated : TierRangeRule
{
    public override string Name => "dedicated";

    protected override int LowestTier(Board board, long duration, int home) => home;
}
