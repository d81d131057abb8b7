using System.CommandLine;
using System.Text.RegularExpressions;

namespace GosRpc.Cli.Serving;

/// <summary>Keeps a token or a password that was given to the wrong flag out of the error that follows.</summary>
internal static partial class Secrets
{
    public static string Hide(string message) => Secret().Replace(message, "***");

    /// <summary>Gives a command an action whose errors may quote its arguments.</summary>
    public static void SetDiscreetAction(this Command command, Func<ParseResult, Task> action) =>
        command.SetAction(async parsed =>
        {
            try
            {
                await action(parsed);
            }
            catch (CommandException error)
            {
                throw new CommandException(Hide(error.Message), error.ExitCode);
            }
        });

    [GeneratedRegex(@"gos_[\w-]{43}|(?<=:/).*(?=@)|(?<=(password|pwd)\s*=).*", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();
}
