using DxNode.Appliance.Config;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tty;

/// <summary>The <c>[colours]</c> table: a colour for each kind of line, as the parameters of ECMA-48's SGR.</summary>
internal sealed record Palette(IReadOnlyDictionary<string, string> Colours)
{
    private static readonly string[] Names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

    private static readonly (string Kind, string Colour)[] Defaults =
    [
        ("spot", "cyan"), ("announce", "yellow"), ("talk", "bold magenta"), ("solar", "green"), ("notice", "blue"),
        ("prompt", "bold"),
    ];

    public static Palette Usual => new(Defaults.ToDictionary(entry => entry.Kind, entry => Parse(entry.Colour)));

    public static Palette Read(TomlSection root)
    {
        var table = root.Table("colours");
        return new(Defaults.ToDictionary(entry => entry.Kind, entry => table.Text(entry.Kind, Parse) ?? Parse(entry.Colour)));
    }

    /// <summary>Null for a line that keeps the terminal's own colour.</summary>
    public string? ColourOf(OutboxItem item) => KindOf(item) is { } kind && Colours[kind] is [_, ..] colour ? colour : null;

    // Programs parse these shapes, so no language changes them.
    private static string? KindOf(OutboxItem item) => UserText.Decode(item.Text).Split(' ', 5) switch
    {
        ["DX", "de", ..] => "spot",
        ["To", _, "de", [.., ':'], ..] or ["WX", "de", ..] => "announce",
        ["WWV" or "WCY", "de", ..] => "solar",
        [_, "de", [.., ':'], ..] => "talk",
        [_, "de", .., [.., '>']] => "prompt",
        _ => item.Lane switch { Lane.Spot => "spot", Lane.Bulletin => "notice", _ => null },
    };

    private static string Parse(string text) => string.Join(';', UserText.Words(text.ToLowerInvariant())
        .Where(word => word != "none")
        .Select(word => word switch
        {
            "bold" => 1,
            "reverse" => 7,
            _ when Array.IndexOf(Names, word) is >= 0 and var number => 30 + number,
            _ => throw new RefusalException(
                $"write none, or one of {string.Join(", ", Names)}, with bold or reverse in front if you like"),
        }));
}
