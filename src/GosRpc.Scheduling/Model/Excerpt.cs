using System.Globalization;
using System.Text;

namespace GosRpc.Scheduling;

/// <summary>Quotes a caller's text in a message: short, on one line, and with no control codes.</summary>
internal static class Excerpt
{
    private const int MaxCharacters = 48;

    public static string Of(string text)
    {
        var excerpt = new StringBuilder("'");
        foreach (var character in text.EnumerateRunes())
        {
            if (excerpt.Length > MaxCharacters)
            {
                excerpt.Append("...");
                break;
            }

            var isVisible = Rune.GetUnicodeCategory(character) is not (UnicodeCategory.Control
                or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator);
            excerpt.Append(isVisible ? character.ToString() : $"\\u{character.Value:x4}");
        }

        return excerpt.Append('\'').ToString();
    }
}
