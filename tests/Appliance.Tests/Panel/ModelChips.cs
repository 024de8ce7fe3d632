using System.Buffers.Binary;
using System.Diagnostics;
using System.Text;

namespace DxNode.Appliance.Tests.Panel;

internal sealed class ModelIna219(double volts) : IModelChip
{
    private byte register;

    public double Volts { get; set; } = volts;

    public void Write(ReadOnlySpan<byte> bytes) => register = bytes[0];

    // Bit 1 says that a conversion is ready.
    public void Read(Span<byte> bytes) =>
        BinaryPrimitives.WriteUInt16BigEndian(bytes, (ushort)(register == 2 ? ((int)Math.Round(Volts * 250) << 3) | 2 : 0x399F));
}

/// <summary>An HD44780 behind a PCF8574: RS on P0, E on P2, and the data on P4 to P7, taken as E falls.
/// It misses what comes in the 1.52 ms that clearing and going home take.</summary>
internal sealed class ModelHd44780 : IModelChip
{
    private static readonly int[] RowStarts = [0, 0x40, 20, 0x54];

    private readonly byte[] memory = [.. Enumerable.Repeat((byte)'#', 128)];
    private bool isOn;
    private bool hasTwoLines;
    private int address;
    private byte port;
    private long? busySince;

    public bool IsFourBit { get; set; }

    public int? HighNibble { get; set; }

    public string[] Rows(int columns, int rows) => isOn && hasTwoLines
        ? [.. RowStarts[..rows].Select(start => Encoding.ASCII.GetString(memory, start, columns))]
        : [];

    public void Write(ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            var isBusy = busySince is { } start && Stopwatch.GetElapsedTime(start).TotalMilliseconds < 1.52;
            if ((port & 4) != 0 && (next & 4) == 0 && !isBusy)
            {
                var value = IsFourBit ? HighNibble | (next >> 4) : next & 0xF0;
                HighNibble = value is null ? next & 0xF0 : null;
                Execute(value ?? 0, isData: value is not null && (next & 1) != 0);
            }

            port = next;
        }
    }

    private void Execute(int value, bool isData)
    {
        busySince = !isData && value is >= 1 and <= 3 ? Stopwatch.GetTimestamp() : null;
        switch (value)
        {
            case var letter when isData:
                memory[address++ & 0x7F] = (byte)letter;
                break;
            case >= 0x80:
                address = value & 0x7F;
                break;
            case >= 0x20 and < 0x40:
                (IsFourBit, hasTwoLines) = ((value & 0x10) == 0, (value & 8) != 0);
                break;
            case >= 0x08 and < 0x10:
                isOn = (value & 4) != 0;
                break;
            case 1:
                Array.Fill(memory, (byte)' ');
                address = 0;
                break;
        }
    }
}

/// <summary>An SSD1306 in horizontal addressing, whose memory is noise at power-on.</summary>
internal sealed class ModelSsd1306 : IModelChip
{
    private readonly byte[] memory = [.. Enumerable.Repeat((byte)0xA5, 1024)];
    private readonly Dictionary<byte, byte[]> settings = [];
    private int column;
    private int page;

    public bool IsOn => settings.ContainsKey(0xAF) && settings[0x8D] is [0x14] && settings[0x20] is [0];

    public int Height => settings[0xA8][0] + 1;

    public int ComPins => settings[0xDA][0];

    public string Picture(int row, int width) => string.Join('\n', Enumerable.Range(0, 8).Select(
        y => string.Concat(memory.Skip(row * 128).Take(width).Select(bits => ((bits >> y) & 1) == 1 ? '#' : '.'))));

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] == 0)
        {
            settings[bytes[1]] = bytes[2..].ToArray();
            (column, page) = (bytes[1] == 0x21 ? bytes[2] : column, bytes[1] == 0x22 ? bytes[2] : page);
            return;
        }

        Assert.AreEqual(0x40, bytes[0]);
        foreach (var bits in bytes[1..])
        {
            memory[(page * 128) + column] = bits;
            column = column < settings[0x21][1] ? column + 1 : settings[0x21][0];
            page = column != settings[0x21][0] ? page : page < settings[0x22][1] ? page + 1 : settings[0x22][0];
        }
    }
}
