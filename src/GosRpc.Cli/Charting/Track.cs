using GosRpc.Cli.Output;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace GosRpc.Cli.Charting;

/// <summary>The cells of one lane. Each use has a pattern of its own, so the chart reads without colour.</summary>
internal sealed class Track
{
    private const int ShortestCutLabel = 7;

    private readonly List<Segment> _segments = [];
    private readonly HashSet<Use> _uses = [];
    private int _cells;

    public IEnumerable<Segment> Segments => _segments;

    public IEnumerable<Use> Uses => _uses;

    public static Segment Fill(Use use, int cells) => use switch
    {
        Use.Own => new Segment(new string('█', cells), new Style(ColorOf(use))),
        Use.Borrowed => new Segment(new string('▒', cells), new Style(ColorOf(use))),
        _ => new Segment(new string('·', cells), new Style(decoration: Decoration.Dim)),
    };

    /// <summary>Draws each bar, with its label where there is room.</summary>
    public static Track OfBars(IEnumerable<Bar> bars, int cells, Func<long, int> cellOf)
    {
        var track = new Track();
        foreach (var bar in bars.OrderBy(bar => bar.Start))
        {
            // A job shorter than a cell still gets one, unless an earlier job has taken it.
            var from = Math.Min(cellOf(bar.Start), cells - 1);
            track.Add(Use.Idle, from - track._cells);
            track.AddBar(bar, Math.Max(cellOf(bar.End), from + 1) - track._cells);
        }

        track.Add(Use.Idle, cells - track._cells);
        return track;
    }

    /// <summary>
    /// Gives each cell to one of the uses in it, and carries what the others lost to the next cell. A use that
    /// never has the majority so still gets its share of the cells.
    /// </summary>
    public static Track OfShares(Work[] cells, double ticksPerCell)
    {
        var track = new Track();
        var owed = new double[3];
        foreach (var (own, borrowed) in cells.Select(work => work * (1 / ticksPerCell)))
        {
            double[] shares = [1 - own - borrowed, own, borrowed];
            owed = [.. owed.Zip(shares, (carried, share) => carried + share)];
            var use = Enum.GetValues<Use>().Where(use => shares[(int)use] > 0.02).MaxBy(use => owed[(int)use]);
            owed[(int)use]--;
            track.Add(use, 1);
        }

        return track;
    }

    private static Color ColorOf(Use use) => use == Use.Own ? Color.Teal : Color.Olive;

    private void AddBar(in Bar bar, int cells)
    {
        // A blank cell parts a bar from the next, where the bar can spare one.
        var gap = cells > 2 ? 1 : 0;
        var room = cells - gap;
        var label = TerminalText.Fit(bar.Label, Math.Max(room - 2, ShortestCutLabel));
        var spare = room - label.GetCellWidth();
        if (spare >= 0)
        {
            _uses.Add(bar.Use);
            Add(bar.Use, spare / 2);
            Add(new Segment(label, new Style(ColorOf(bar.Use), decoration: Decoration.Invert)));
            Add(bar.Use, spare - (spare / 2));
        }
        else
        {
            Add(bar.Use, room);
        }

        Add(new Segment(new string(' ', gap)));
    }

    private void Add(Use use, int cells)
    {
        if (cells > 0)
        {
            _uses.Add(use);
            Add(Fill(use, cells));
        }
    }

    private void Add(Segment segment)
    {
        _segments.Add(segment);
        _cells += segment.CellCount();
    }
}
