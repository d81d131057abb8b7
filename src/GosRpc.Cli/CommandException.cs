namespace GosRpc.Cli;

/// <summary>A failure that the user can act on. It is printed as one line, with no stack trace.</summary>
internal sealed class CommandException(string message, int exitCode = ExitCodes.Failure) : Exception(message)
{
    public int ExitCode { get; } = exitCode;
}
