namespace DxNode.Kiss.Tncs;

/// <summary>A modem and a framing of the NinoTNC, which takes one from the host while its MODE switches are at 1111.</summary>
/// <param name="Number">As the switches would have it.</param>
/// <param name="BitRate">Bits a second on the air, which for QPSK and 4FSK is twice the symbol rate.</param>
internal sealed record NinoTncMode(byte Number, int BitRate, string Modem, string Framing)
{
    // Added to the number, it keeps the mode out of the TNC's flash.
    private const int Unsaved = 16;

    /// <summary>Those of firmware 3.44.</summary>
    public static IReadOnlyList<NinoTncMode> All { get; } =
    [
        new(0, 9600, "GFSK", "AX.25"),
        new(1, 19200, "4FSK", "IL2P+CRC"),
        new(2, 9600, "GFSK", "IL2P+CRC"),
        new(3, 9600, "4FSK", "IL2P+CRC"),
        new(4, 4800, "GFSK", "IL2P+CRC"),
        new(5, 3600, "QPSK", "IL2P+CRC"),
        new(6, 1200, "AFSK", "AX.25"),
        new(7, 1200, "AFSK", "IL2P+CRC"),
        new(8, 300, "BPSK", "IL2P+CRC"),
        new(9, 600, "QPSK", "IL2P+CRC"),
        new(10, 1200, "BPSK", "IL2P+CRC"),
        new(11, 2400, "QPSK", "IL2P+CRC"),
        new(12, 300, "AFSK", "AX.25"),
        new(13, 300, "AFSK", "IL2P"),
        new(14, 300, "AFSK", "IL2P+CRC"),
    ];

    public string Name => $"{BitRate} {Modem} {Framing}";

    /// <summary>The data of the KISS command that selects it.</summary>
    public byte[] Hardware => [(byte)(Number + Unsaved)];

    /// <summary>Finds a mode whatever the case and the punctuation. The maker also writes IL2Pc and AFSKPLL.</summary>
    public static NinoTncMode? Named(string name) => All.FirstOrDefault(mode => Gist(mode.Name) == Gist(name));

    private static string Gist(string name) =>
        string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToUpperInvariant().Replace("IL2PCRC", "IL2PC").Replace("PLL", "");
}
