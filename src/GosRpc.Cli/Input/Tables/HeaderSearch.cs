namespace GosRpc.Cli.Input;

/// <summary>
/// Finds where the table of a text starts, and what separates its fields. The header is the line that names the
/// duration column. The search looks no further than the first job, so that a pipe is answered at once.
/// </summary>
internal sealed class HeaderSearch(Lookahead text, ColumnNames names, bool isLive, Diagnostics diagnostics)
{
    private const int MaxWrappedLines = 8;

    private char[] _separators = ['\t', ',', ';', '|'];
    private int _offset;
    private long _line;
    private Candidate? _header;
    private Candidate? _widest;

    public Table OpenTable()
    {
        var titles = 0;
        while (titles <= Limits.TitleLines && _offset <= Limits.RowBytes && ReadCandidate() is { } row)
        {
            if (row.Text.Trim().Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', > ' ' and <= '~' and not '"', ..] hint)
            {
                _separators = [hint[4]];
            }
            else if (titles == 0 && SwfTable.IsRow(row.Text))
            {
                text.Consume(row.Offset);
                return SwfTable.Open(text, row.Line, diagnostics);
            }
            else if (!CsvTable.IsBlank(row.Cells))
            {
                titles += row.IsComment ? 0 : 1;
                if (Settles(row))
                {
                    break;
                }
            }
        }

        var header = _header ?? LastResort();
        text.Consume(header.Offset);
        return CsvTable.Open(text, header.Separator, header.Line, diagnostics);
    }

    /// <summary>Weighs one more line. True once there is no need for another.</summary>
    private bool Settles(Candidate row)
    {
        if (row.NamesDuration && row.Known >= (_header is { IsComment: false } ? _header.Known : 0))
        {
            // A lone known name may be a title, such as "Runtime" or "Duration,3 days"; the next line will tell.
            _header = row;
            return row.Known > 1 && !row.IsComment;
        }

        if (_header is not null)
        {
            var cells = CsvTable.Split(row.Text, _header.Separator, out _);
            var duration = cells.ElementAtOrDefault(Array.FindIndex(_header.Cells, names.IsDuration));
            return !row.IsComment && duration is not null && DurationText.Fits(duration);
        }

        if (_widest is null || (!row.IsComment, row.Width).CompareTo((!_widest.IsComment, _widest.Width)) > 0)
        {
            _widest = row;
            return false;
        }

        // A table has begun without the column, and a pipe may take long to show that nothing better follows.
        return isLive && row.Width > 2 && row.Width == _widest.Width && row.HasNumbers && !_widest.HasNumbers;
    }

    /// <summary>The likeliest header, so that the error about the missing column can list the others.</summary>
    private Candidate LastResort() => _widest switch
    {
        _ when text.Buffered.Contains((byte)0) => throw diagnostics.Error("this is not a text file."),
        null => throw diagnostics.Error(_offset > Limits.RowBytes
            ? $"the first {Limits.RowSize} is blank."
            : "there is nothing in it. Jobs need a header such as id,duration,grade."),
        { Cells: [var line] } when line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } words
            && words.Any(word => names.IsDuration(word) || Sacct.IsSpelledAsSlurm(word)) => throw diagnostics.Error(
                _widest.Line, $"columns must be separated by a comma, semicolon, tab or |, not spaces. {Sacct.Advice}"),
        { HasNumbers: true } => throw diagnostics.Error(
            _widest.Line,
            $"found {Diagnostics.Quote(_widest.Text)} and no header that names a duration column. "
                + "Start with a line such as id,duration,grade, or give all 18 fields of SWF."),
        _ => _widest,
    };

    private Candidate? ReadCandidate()
    {
        var (offset, line) = (_offset, _line + 1);
        if (text.PeekLine(ref _offset, ++_line, diagnostics) is not { } content)
        {
            return null;
        }

        // A spreadsheet's header may wrap inside quotes.
        var row = Weigh(content, offset, line);
        while (row is { IsOpen: true, IsComment: false } && _line - line < MaxWrappedLines
            && text.PeekLine(ref _offset, ++_line, diagnostics) is { } more)
        {
            row = Weigh($"{row.Text}\n{more}", offset, line);
        }

        return row;
    }

    /// <summary>Splits a line at the separator that makes most sense of it. Of equals, the first one wins.</summary>
    private Candidate Weigh(string content, int offset, long line) => _separators
        .Where((separator, index) => index == 0 || content.Contains(separator))
        .Select(separator =>
        {
            var cells = CsvTable.Split(content, separator, out var isOpen);
            return new Candidate(content, offset, line, separator, cells, isOpen)
            {
                // Names are compared without punctuation, which would let run,time pass as one name.
                NamesDuration = cells.Any(names.IsDuration) && (cells.Length > 1 || !cells[0].Any(_separators.Contains)),
                Known = cells.Count(names.IsKnown),
            };
        })
        .MaxBy(row => (row.NamesDuration, row.Known, row.Cells.Length))!;

    private sealed record Candidate(string Text, int Offset, long Line, char Separator, string[] Cells, bool IsOpen)
    {
        public bool NamesDuration { get; init; }

        /// <summary>How many of its cells name a column that the reader would use.</summary>
        public int Known { get; init; }

        public bool IsComment => Text.AsSpan().TrimStart() is ['#' or ';', ..];

        public int Width => Cells.Count(cell => cell.Length > 0);

        public bool HasNumbers => Cells.Any(cell => cell.Length > 0 && char.IsAsciiDigit(cell[0]));
    }
}
