using System.CommandLine;

namespace GosRpc.Cli.Serving;

internal sealed class ServeCommand : Command
{
    public ServeCommand()
        : base("serve", "Run a server.")
    {
        var flags = new ServeFlags();
        foreach (var flag in flags.All)
        {
            Options.Add(flag.Option);
        }

        this.SetDiscreetAction(async parsed =>
        {
            await using var server = new ConfiguredServer(flags.Read(parsed, Environment.GetEnvironmentVariable));
            await server.RunAsync();
        });
    }
}
