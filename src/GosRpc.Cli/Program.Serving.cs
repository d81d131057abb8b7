using System.CommandLine;
using GosRpc.Cli.Serving;
using GosRpc.Cli.Serving.Tokens;

namespace GosRpc.Cli;

internal static partial class Program
{
    static partial void AddServerCommands(RootCommand root)
    {
        root.Subcommands.Add(new ServeCommand());
        root.Subcommands.Add(new TokenCommand());
    }
}
