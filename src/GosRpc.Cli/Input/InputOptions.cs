using System.CommandLine;

namespace GosRpc.Cli.Input;

/// <summary>The FILE argument and the flags that say how to read it.</summary>
internal sealed class InputOptions
{
    private readonly Argument<string> file = new("FILE") { Description = "The jobs, or - for standard input." };

    public void AddTo(Command command) => command.Arguments.Add(file);

    public JobSource Open(ParseResult parsed, TextWriter notices) => new(parsed.GetRequiredValue(file), notices);
}
