using System.CommandLine;
using GosRpc.Cli.Connecting;
using GosRpc.Client;

namespace GosRpc.Cli.Managing;

/// <summary>A command whose first argument names a shared scheduler.</summary>
internal abstract class SchedulerCommand(string name, string description) : ClientCommand(name, description)
{
    private readonly Argument<string> _name = new("NAME") { Description = "The shared scheduler." };

    protected static void RequireMachines(string scheduler, IEnumerable<Machine> pool, IEnumerable<string> names)
    {
        if (names.Except(pool.Select(machine => machine.Name)).FirstOrDefault() is { } unknown)
        {
            throw new CommandException(
                $"scheduler {scheduler} has no machine '{unknown}'; 'gos status {scheduler}' lists its machines.");
        }
    }

    protected override void Declare(Command command) => command.Arguments.Add(_name);

    protected string SchedulerName(ParseResult parsed) => parsed.GetRequiredValue(_name);
}
