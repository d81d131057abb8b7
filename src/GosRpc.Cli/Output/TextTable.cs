using Spectre.Console;
using Spectre.Console.Rendering;

namespace GosRpc.Cli.Output;

/// <param name="Title">Its heading.</param>
/// <param name="IsNumber">Numbers are aligned right and never shortened.</param>
/// <param name="Width">The least width, for rows that are not known yet.</param>
internal sealed record TextColumn(string Title, bool IsNumber = false, int Width = 0);

/// <summary>
/// A table that is written a row at a time, which Spectre's cannot be. Cells are text, never markup.
/// </summary>
internal sealed class TextTable
{
    private const string Gap = "  ";
    private const int NarrowestText = 8;

    private readonly IAnsiConsole _console;
    private readonly TextColumn[] _columns;
    private readonly int[] _widths;
    private readonly int[] _limits;

    /// <summary>Sizes the columns for the rows known so far, and writes the headings.</summary>
    public TextTable(IAnsiConsole console, TextColumn[] columns, IReadOnlyList<string[]> knownRows)
    {
        (_console, _columns) = (console, columns);
        _widths = [.. columns.Select((column, index) => knownRows
            .Select(row => PlainText.Of(row[index]).GetCellWidth())
            .Append(Math.Max(column.Title.Length, column.Width))
            .Max())];
        _limits = [.. columns.Select(_ => int.MaxValue)];
        if (console.Profile.Out.IsTerminal)
        {
            NarrowTo(console.Profile.Width);
        }

        Write([.. columns.Select(column => column.Title)], new Style(decoration: Decoration.Bold));
    }

    public static void Write(IAnsiConsole console, TextColumn[] columns, IReadOnlyList<string[]> rows)
    {
        var table = new TextTable(console, columns, rows);
        foreach (var row in rows)
        {
            table.Write(row, Style.Plain);
        }
    }

    public void Write(string[] row, Style style)
    {
        var cells = row.Select((cell, index) =>
            TerminalText.Pad(TerminalText.Fit(cell, _limits[index]), _widths[index], _columns[index].IsNumber));
        _console.Write(new Line([new Segment(string.Join(Gap, cells).TrimEnd(), style)]));
    }

    private void NarrowTo(int width)
    {
        var texts = Enumerable.Range(0, _columns.Length).Where(index => !_columns[index].IsNumber).ToList();
        for (var excess = _widths.Sum() + (Gap.Length * (_widths.Length - 1)) - width; excess > 0; excess--)
        {
            var widest = texts.MaxBy(index => _widths[index]);
            if (_widths[widest] > NarrowestText)
            {
                _limits[widest] = --_widths[widest];
            }
        }
    }
}
