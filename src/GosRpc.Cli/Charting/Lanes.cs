using GosRpc.Scheduling;

namespace GosRpc.Cli.Charting;

/// <summary>A row of the chart: one machine, or neighbours of one grade where the pool is large.</summary>
internal sealed record Lane(string Name, int Grade, int MachineCount);

/// <summary>Spreads a pool over few enough rows to fit a screen, lowest grade first.</summary>
internal sealed class Lanes
{
    private const int MostLanes = 16;

    private readonly int[] _laneOfMachine;
    private readonly List<Lane> _all = [];

    public Lanes(IReadOnlyList<Machine> machines)
    {
        _laneOfMachine = new int[machines.Count];
        var tiers = machines.Index().GroupBy(entry => entry.Item.Grade).OrderBy(tier => tier.Key);
        var machinesPerLane = (machines.Count + MostLanes - 1) / MostLanes;
        foreach (var members in tiers.SelectMany(tier => tier.Chunk(machinesPerLane)))
        {
            foreach (var (index, _) in members)
            {
                _laneOfMachine[index] = _all.Count;
            }

            var (name, grade) = members[0].Item;
            _all.Add(new Lane(members.Length == 1 ? name : $"{name} +{members.Length - 1}", grade, members.Length));
        }
    }

    public IReadOnlyList<Lane> All => _all;

    public int Of(int machine) => _laneOfMachine[machine];
}
