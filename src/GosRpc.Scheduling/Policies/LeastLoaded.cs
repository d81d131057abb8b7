using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Policies;

/// <summary>Borrows without limit.</summary>
internal sealed class LeastLoaded : TierRangeRule
{
    public override string Name => "least-loaded";

    protected override int LowestTier(Board board, long duration, int home) => 0;
}
