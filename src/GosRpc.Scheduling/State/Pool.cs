using System.Collections.Immutable;
using System.Text;
using GosRpc.Scheduling.Policies;

namespace GosRpc.Scheduling.State;

/// <summary>What never changes about a scheduler: its machines, their tiers and its policy.</summary>
/// <remarks>Tiers are numbered from 0 here, by rising grade, and from 1 in the docs.</remarks>
internal sealed class Pool
{
    public const int MaxMachines = 4096;
    public const int MaxTiers = 64;
    public const int MaxNameBytes = 253;

    private readonly Dictionary<string, int> _indexByName = [];

    /// <exception cref="ArgumentException">Names the field at fault.</exception>
    public Pool(IEnumerable<Machine> machines, Policy policy)
    {
        Machines = [.. machines];
        Require(Machines.Length is >= 1 and <= MaxMachines,
            $"machines has {Machines.Length} entries; it must have 1 to {MaxMachines}");
        for (var index = 0; index < Machines.Length; index++)
        {
            Enrol(index);
        }

        Utf8Names = [.. Machines.Select(machine => Encoding.UTF8.GetBytes(machine.Name))];
        var groups = Enumerable.Range(0, Machines.Length).GroupBy(index => Machines[index].Grade).ToList();
        Require(
            groups.Count <= MaxTiers, $"machines has {groups.Count} different grades; at most {MaxTiers} are allowed");

        Tiers = new Tier[groups.Count];
        Seats = new Seat[Machines.Length];
        var machinesSoFar = 0;
        foreach (var (number, group) in groups.OrderBy(group => group.Key).Index())
        {
            int[] members = [.. group];
            machinesSoFar += members.Length;
            Tiers[number] = new Tier(group.Key, members, machinesSoFar);
            foreach (var (position, machine) in members.Index())
            {
                Seats[machine] = new Seat(number, position);
            }
        }

        Policy = policy;
        Rule = PlacementRule.Of(policy);
        Require(Rule is not TwoMachineRule || IsTwoMachines,
            $"policy {Rule.Name} needs exactly two machines of different grades; "
            + $"machines has {Machines.Length} of {Tiers.Length} grade(s)");
    }

    public ImmutableArray<Machine> Machines { get; }

    /// <summary>By machine. Every answer carries a name, so each is encoded once.</summary>
    public byte[][] Utf8Names { get; }

    public Tier[] Tiers { get; }

    /// <summary>By machine.</summary>
    public Seat[] Seats { get; }

    public Policy Policy { get; }

    public PlacementRule Rule { get; }

    /// <summary>Whether this is the paper's setting: two machines of different grades.</summary>
    public bool IsTwoMachines => Machines.Length == 2 && Tiers.Length == 2;

    public int IndexOf(string name) => _indexByName.GetValueOrDefault(name, -1);

    /// <summary>The highest tier that may run a job of this grade, or -1.</summary>
    public int HomeTier(int grade)
    {
        var home = -1;
        foreach (var tier in Tiers)
        {
            home += tier.Grade <= grade ? 1 : 0;
        }

        return home;
    }

    private void Enrol(int index)
    {
        var (name, grade) = (Machines[index].Name ?? "", Machines[index].Grade);
        var bytes = Encoding.UTF8.GetBytes(name);
        var fault =
            bytes.Length is < 1 or > MaxNameBytes ? $"name has {bytes.Length} bytes; it must have 1 to {MaxNameBytes}"
            : Encoding.UTF8.GetString(bytes) != name ? "name is not valid Unicode"
            : !_indexByName.TryAdd(name, index) ? $"name {Excerpt.Of(name)} is used twice; names must be unique"
            : grade < 1 ? $"grade is {grade}; it must be at least 1"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"machines[{index}].{fault}");
        }
    }

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new ArgumentException(fault);
        }
    }
}

/// <summary>The machines of one grade.</summary>
/// <param name="Grade">Their grade.</param>
/// <param name="Machines">Their indexes, in the order of the spec.</param>
/// <param name="MachinesUpToHere">k: the number of machines in this tier and all lower ones.</param>
internal readonly record struct Tier(int Grade, int[] Machines, int MachinesUpToHere);

/// <summary>A machine's tier, and its position there.</summary>
internal readonly record struct Seat(int Tier, int Position);
