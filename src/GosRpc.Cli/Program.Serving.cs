using System.CommandLine;
using GosRpc.Cli.Serving;

namespace GosRpc.Cli;

internal static partial class Program
{
    static partial void AddServerCommands(RootCommand root) => root.Subcommands.Add(new ServeCommand());
}
