using CsvHelper;

namespace GosRpc.Cli.Input;

/// <summary>Reads separated values, starting at their header.</summary>
internal sealed class CsvTable
{
    private static readonly char[] Padding = [' ', '\t', '\0', '\u00a0', '\u001a', '\ufeff'];

    private readonly CsvReader _reader;
    private readonly long _linesAbove;
    private readonly Diagnostics _diagnostics;

    private CsvTable(Stream text, char separator, CsvMode mode, long headerLine, Diagnostics diagnostics)
    {
        _linesAbove = headerLine - 1;
        _diagnostics = diagnostics;
        _reader = CsvReader.Create(text, OptionsFor(separator) with
        {
            Mode = mode,
            MaxRecordSize = Limits.RowBytes,
            TrackLineNumbers = true,
            OnMalformedRecord = record => Refuse(record),
        });
    }

    public static Table Open(Lookahead text, char separator, long headerLine, Diagnostics diagnostics)
    {
        var offset = 0;
        var line = text.PeekLine(ref offset, headerLine, diagnostics)!;
        var isSacct = Sacct.Wrote(Split(line, separator, out _), separator);

        // sacct quotes nothing, so a quote in a job's name is only a character.
        var mode = isSacct && separator == '|' && !line.Contains('"') ? CsvMode.NoEscape : CsvMode.Rfc4180;
        var table = new CsvTable(text, separator, mode, headerLine, diagnostics);
        var names = table.ReadCells()!;
        var rows = table.ReadRows(names);
        return new Table(isSacct ? Sacct.WithoutSteps(rows, names, diagnostics) : rows)
        {
            Header = new Row(headerLine, names, []),
            Separator = separator,
            Habits = isSacct && separator == '|' ? Habit.MinutesAndSeconds : Habit.None,
        };
    }

    /// <summary>The cells of one row, and whether it ends inside quotes.</summary>
    public static string[] Split(string row, char separator, out bool isOpen)
    {
        var open = false;
        using var reader = CsvReader.FromText(row, OptionsFor(separator) with
        {
            OnMalformedRecord = record => open = record.Reason == CsvMalformedReason.UnterminatedQuote,
        });
        var cells = reader.Read() ? CellsOf(reader) : [];
        isOpen = open;
        return cells;
    }

    /// <summary>Whether a row is empty, or only rules off a header as psql and Markdown do.</summary>
    public static bool IsBlank(string[] cells) =>
        Array.TrueForAll(cells, cell => cell.Length == 0 || (cell.Length > 2 && !cell.AsSpan().ContainsAnyExcept("-+:=")));

    private static CsvReaderOptions OptionsFor(char separator) =>
        new() { Separator = separator, HasHeader = false, TrimWhitespace = true };

    private static string[] CellsOf(CsvReader reader)
    {
        var cells = new string[reader.FieldCount];
        for (var index = 0; index < cells.Length; index++)
        {
            cells[index] = reader[index].ToString().Trim(Padding);
        }

        return cells;
    }

    private IEnumerable<Row> ReadRows(string[] names)
    {
        using var reader = _reader;
        while (ReadCells() is { } cells)
        {
            var line = _linesAbove + reader.LineNumber;
            if (IsBlank(cells))
            {
                continue;
            }

            if (cells.AsSpan().SequenceEqual(names))
            {
                _diagnostics.Count(Flaw.RepeatedHeader, line);
                continue;
            }

            if (cells.Length > names.Length && !IsBlank(cells[names.Length..]))
            {
                throw _diagnostics.Error(line, $"{names.Length + 1}", $"the row has {cells.Length} fields and the "
                    + $"header {names.Length}. A value that holds the separator must be in double quotes.");
            }

            if (cells.Length < names.Length && !IsBlank(names[cells.Length..]))
            {
                _diagnostics.Count(Flaw.ShortRow, line);
            }

            yield return new Row(line, names, cells);
        }
    }

    private string[]? ReadCells()
    {
        try
        {
            return !_reader.Read() ? null
                : _reader.RawRecord.Length > Limits.RowBytes ? throw TooLong(_reader.LineNumber)
                : CellsOf(_reader);
        }
        catch (CsvFormatException error)
        {
            throw TooLong(error.LineNumber);
        }
    }

    private CommandException TooLong(long line) => _diagnostics.Error(
        _linesAbove + line, $"the row is longer than the limit of {Limits.RowSize}. Is a quote left open?");

    private void Refuse(CsvMalformedRecord record)
    {
        // A quote inside a value, as in 5" disk, is harmless unless the row has also swallowed a line.
        if (record.Reason != CsvMalformedReason.StrayQuote || record.RawRecord.Contains('\n'))
        {
            throw _diagnostics.Error(
                _linesAbove + record.LineNumber,
                record.Reason == CsvMalformedReason.UnterminatedQuote
                    ? "a quote is opened and never closed."
                    : "a quote is out of place. Put the whole value in quotes, and double the quotes inside it.");
        }
    }
}
