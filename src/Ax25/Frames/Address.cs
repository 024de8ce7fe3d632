using System.Globalization;

namespace DxNode.Ax25.Frames;

/// <summary>A callsign of up to six letters and digits, and an SSID from 0 to 15.</summary>
public readonly record struct Address
{
    /// <summary>The bytes that an address takes in a frame.</summary>
    public const int Length = 7;

    private Address(string call, int ssid) => (Call, Ssid) = (call, ssid);

    public string Call { get; }

    public int Ssid { get; }

    public static Address Parse(string text) => TryParse(text, out var address)
        ? address
        : throw new FormatException(
            $"'{text}' is not an AX.25 address: up to six letters and digits, then -0 to -15 if need be.");

    public static bool TryParse(string text, out Address address)
    {
        var parts = text.Split('-', 2);
        var ssid = 0;
        var valid = parts[0].Length is >= 1 and <= 6 && parts[0].All(char.IsAsciiLetterOrDigit)
            && (parts.Length == 1 || int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out ssid))
            && ssid <= 15;
        address = valid ? new Address(parts[0].ToUpperInvariant(), ssid) : default;
        return valid;
    }

    public override string ToString() => Ssid == 0 ? Call : $"{Call}-{Ssid}";

    /// <summary>Reads seven bytes. The other bits of the SSID byte vary between stations, above all inside NET/ROM.</summary>
    internal static bool TryRead(ReadOnlySpan<byte> bytes, out Address address)
    {
        address = default;
        Span<char> letters = stackalloc char[6];
        for (var i = 0; i < letters.Length; i++)
        {
            // An odd byte would end the address field in the middle of a call.
            letters[i] = (bytes[i] & 1) == 0 ? (char)(bytes[i] >> 1) : '\0';
        }

        // Aliases such as #LOCAL and beacon destinations hold more than letters and digits.
        var call = letters.TrimEnd(' ');
        if (call.IsEmpty || call.ContainsAnyExceptInRange('!', '~'))
        {
            return false;
        }

        address = new Address(call.ToString(), (bytes[6] >> 1) & 0x0F);
        return true;
    }

    /// <summary>Writes seven bytes. The top bit is C in a destination or source, and H in a digipeater.</summary>
    internal void Write(List<byte> bytes, bool topBit = false, bool last = false)
    {
        foreach (var letter in Call.PadRight(6))
        {
            bytes.Add((byte)(letter << 1));
        }

        bytes.Add((byte)((topBit ? 0x80 : 0) | 0x60 | Ssid << 1 | (last ? 1 : 0)));
    }
}
