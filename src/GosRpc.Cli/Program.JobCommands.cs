using System.CommandLine;
using GosRpc.Cli.Connecting;
using GosRpc.Cli.Managing;
using GosRpc.Cli.Placing;

namespace GosRpc.Cli;

internal static partial class Program
{
    static partial void AddJobCommands(RootCommand root)
    {
        ClientCommand[] commands =
        [
            new ScheduleCommand(), new CreateCommand(), new ListCommand(), new StatusCommand(), new WatchCommand(),
            new PauseCommand(pauses: true), new PauseCommand(pauses: false), new DeleteCommand(),
        ];
        Array.ForEach(commands, command => root.Subcommands.Add(command.Build()));
    }
}
