using System.CommandLine;
using System.Text.RegularExpressions;

namespace GosRpc.Cli.Serving;

/// <summary>Keeps a token or a password that was given to the wrong flag out of the error that follows.</summary>
internal static partial class Secrets
{
    /// <summary>Gives a command its action, and its own error for stray arguments: the parser's repeats them.</summary>
    public static void SetDiscreetAction(this Command command, Func<ParseResult, Task> action)
    {
        command.TreatUnmatchedTokensAsErrors = false;
        command.SetAction(async parsed =>
        {
            try
            {
                await (parsed.UnmatchedTokens is [var stray, ..] ? throw Unexpected(stray) : action(parsed));
            }
            catch (CommandException error)
            {
                throw new CommandException(Hide(error.Message), error.ExitCode);
            }
        });
    }

    public static string Hide(string text) => Secret().Replace(text, "***");

    private static CommandException Unexpected(string argument) => new(
        argument.StartsWith('-')
            ? $"there is no flag {argument.Split('=', ':', ' ')[0]} here; see --help."
            : "there is an argument too many; see --help.",
        ExitCodes.Usage);

    [GeneratedRegex(@"gos_[\w-]{43}|(?<=:/).*(?=@)|(?<=(password|pwd)\s*=).*", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();
}
