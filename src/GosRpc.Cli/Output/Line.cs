using Spectre.Console.Rendering;

namespace GosRpc.Cli.Output;

/// <summary>One line of styled text that is already laid out, and so is neither wrapped nor trimmed.</summary>
internal sealed class Line(IEnumerable<Segment> segments) : Renderable
{
    protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) =>
        segments.Append(Segment.LineBreak);
}
