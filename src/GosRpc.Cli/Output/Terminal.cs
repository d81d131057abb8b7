using System.Text;
using Spectre.Console;

namespace GosRpc.Cli.Output;

/// <summary>Draws on standard output: in colour and to its width on a terminal, and as plain text elsewhere.</summary>
internal static class Terminal
{
    private const int WidthWhenUnknown = 100;

    public static IAnsiConsole Open(TextWriter output) => AnsiConsole.Create(new AnsiConsoleSettings
    {
        Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
        Interactive = InteractionSupport.No,
        Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        Out = new Screen(output),
    });

    private sealed class Screen(TextWriter writer) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => !Console.IsOutputRedirected;

        public int Width { get; } =
            !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth : WidthWhenUnknown;

        public int Height => int.MaxValue;

        public void SetEncoding(Encoding encoding) => throw new NotSupportedException("Output is always UTF-8.");
    }
}
