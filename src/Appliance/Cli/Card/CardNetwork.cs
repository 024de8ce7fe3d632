using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary>The Wi-Fi and the SSH keys of dxnode.txt, as their programs read them. Null for none or a fault.</summary>
internal static class CardNetwork
{
    /// <summary>How many fields the data of each kind of public key has: RFC 4253 6.6, RFC 5656 3.1, RFC 8709 4.</summary>
    private static readonly Dictionary<string, int> KeyFields = new()
    {
        ["ssh-ed25519"] = 2,
        ["ssh-rsa"] = 3,
        ["ecdsa-sha2-nistp256"] = 3,
        ["ecdsa-sha2-nistp384"] = 3,
        ["ecdsa-sha2-nistp521"] = 3,
        ["sk-ssh-ed25519@openssh.com"] = 3,
        ["sk-ecdsa-sha2-nistp256@openssh.com"] = 4,
    };

    public static string? AuthorizedKeys(CardFile card) =>
        card.ReadAll(CardFile.SshKey, PublicKey) is [_, ..] keys ? string.Concat(keys.Select(key => key + "\n")) : null;

    /// <summary>The name and the key are in hex, so that no character of theirs needs quoting.</summary>
    public static string? WpaSupplicant(CardFile card)
    {
        var name = card.Read("wifi_name", text => Encoding.UTF8.GetBytes(text) is { Length: <= 32 } bytes ? bytes
            : throw new RefusalException("the name of a network has at most 32 bytes"));
        if (name is null)
        {
            return null;
        }

        if (card["wifi_country"] is not [var first, var second] || !char.IsAsciiLetter(first) || !char.IsAsciiLetter(second))
        {
            card.Fault("wifi_country", "Wi-Fi needs the two letters of your country, such as GB, to know its channels");
            return null;
        }

        var country = $"{first}{second}".ToUpperInvariant();
        var security = card.Has("wifi_password")
            ? card.Read("wifi_password", text => $"psk={SharedKey(text, name)}")
            : "key_mgmt=NONE";
        return security is null ? null : $$"""
            country={{(country == "UK" ? "GB" : country)}}
            network={
                ssid={{Convert.ToHexStringLower(name)}}
                scan_ssid=1
                {{security}}
            }

            """;
    }

    // IEEE 802.11, annex J.4.
    private static string SharedKey(string password, byte[] name) =>
        password.Length == 64 && password.All(char.IsAsciiHexDigit) ? password
        : Encoding.UTF8.GetByteCount(password) is >= 8 and <= 63
            ? Convert.ToHexStringLower(Rfc2898DeriveBytes.Pbkdf2(password, name, 4096, HashAlgorithmName.SHA1, 32))
        : throw new RefusalException("a Wi-Fi password has 8 to 63 characters; an open network has none");

    private static string PublicKey(string text)
    {
        if (UserText.Words(text) is not [var kind, var encoded, ..] || !KeyFields.TryGetValue(kind, out var count))
        {
            throw new RefusalException("paste the one line of your .pub file, which starts with ssh-ed25519, ssh-rsa or ecdsa-");
        }

        var data = new byte[encoded.Length];
        return Convert.TryFromBase64String(encoded, data, out var length) && Fields(data[..length]) is [var inner, ..] fields
            && fields.Count == count && Encoding.ASCII.GetString(inner) == kind
            ? $"{kind} {encoded}"
            : throw new RefusalException("this key is cut short or changed; paste it again, on one line");
    }

    // Each field has its length before it. Null if they do not fill the data exactly.
    private static List<byte[]>? Fields(byte[] data)
    {
        var fields = new List<byte[]>();
        while (BinaryPrimitives.TryReadInt32BigEndian(data, out var length) && length >= 0 && length <= data.Length - 4)
        {
            fields.Add(data[4..(4 + length)]);
            data = data[(4 + length)..];
        }

        return data.Length == 0 ? fields : null;
    }
}
