using System.CommandLine;
using GosRpc.Cli.Comparing;

namespace GosRpc.Cli;

internal static partial class Program
{
    static partial void AddCompareCommand(RootCommand root) => root.Subcommands.Add(new CompareCommand());
}
