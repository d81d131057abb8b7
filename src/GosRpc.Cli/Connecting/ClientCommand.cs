using System.CommandLine;
using System.Security.Authentication;
using GosRpc.Client;
using Grpc.Core;

namespace GosRpc.Cli.Connecting;

/// <summary>A command that calls a server. It turns the SDK's failures and Ctrl-C into exit codes.</summary>
internal abstract class ClientCommand(string name, string description)
{
    protected ConnectionOptions Connection { get; } = new();

    public Command Build()
    {
        var command = new Command(name, description);
        Declare(command);
        Connection.AddTo(command);
        command.SetAction((parsed, _) => InvokeAsync(parsed));
        return command;
    }

    /// <summary>Adds the command's own arguments and flags.</summary>
    protected abstract void Declare(Command command);

    /// <returns>The exit code.</returns>
    protected abstract Task<int> RunAsync(ParseResult parsed, CancellationToken interrupted);

    private static bool IsUntrusted(Exception? error) => error is not null
        && (error is AuthenticationException
            || IsUntrusted(error is RpcException call ? call.Status.DebugException : error.InnerException));

    private async Task<int> InvokeAsync(ParseResult parsed)
    {
        using var interruption = new Interruption();
        try
        {
            return await RunAsync(parsed, interruption.Token);
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            return ExitCodes.Interrupted;
        }
        catch (RejectedException error)
        {
            throw new CommandException(error.Message);
        }
        catch (GosException error)
        {
            throw new CommandException($"{error.Message.TrimEnd('.')}.{Advice(error, parsed)}");
        }
    }

    private string Advice(GosException error, ParseResult parsed) => error.Code switch
    {
        StatusCode.Unauthenticated => " Give a token with --token-file, --token or GOS_TOKEN.",
        StatusCode.Unavailable when IsUntrusted(error) =>
            " If a private authority signed the server's certificate, name it with --ca.",
        StatusCode.Unavailable when error.Message.Contains(ConnectionOptions.DefaultAddress)
            && Connection.NamedServer(parsed) is null => " Start a server with 'gos serve', or name one with --server.",
        _ => "",
    };
}
