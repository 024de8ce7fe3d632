using System.Buffers.Text;
using System.Text;
using DxNode.Engine.Packing;

namespace DxNode.Engine.Storage;

/// <summary>One line of the journal of saves: some rows as they stood after a save. A deleted row is null.</summary>
internal sealed record SaveRecord(SaveCount Save, List<(RowName Name, object?[]? Row)> Rows)
{
    private enum Kind : byte
    {
        Null,
        Integer,
        Real,
        Text,
        Blob,
    }

    /// <returns>Null if the line is torn or damaged.</returns>
    public static SaveRecord? Parse(ReadOnlySpan<byte> line)
    {
        var bytes = new byte[Base64.GetMaxDecodedFromUtf8Length(line.Length)];
        Base64.DecodeFromUtf8(line, bytes, out _, out var length);
        if (!Crc32C.IsSealed(bytes.AsSpan(0, length)))
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes, 0, length - Crc32C.Length));
        var record = new SaveRecord(new SaveCount(reader.ReadInt64(), reader.Read7BitEncodedInt64()), []);
        while (reader.BaseStream.Position < reader.BaseStream.Length)
        {
            var (name, width) = (new RowName(reader.ReadString(), reader.ReadString()), reader.Read7BitEncodedInt());
            record.Rows.Add((name, width == 0 ? null : [.. Enumerable.Range(0, width).Select(_ => ReadValue(reader))]));
        }

        return record;
    }

    /// <summary>Base64, so that a reader finds the next record after a bad one. The first line end closes a torn one.</summary>
    public byte[] ToLine()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Save.Lineage);
        writer.Write7BitEncodedInt64(Save.Count);
        foreach (var (name, row) in Rows)
        {
            writer.Write(name.Table);
            writer.Write(name.Key);
            writer.Write7BitEncodedInt(row?.Length ?? 0);
            Array.ForEach(row ?? [], value => WriteValue(writer, value));
        }

        return Encoding.ASCII.GetBytes($"\n{Convert.ToBase64String(Crc32C.Seal(bytes.ToArray()))}\n");
    }

    private static object? ReadValue(BinaryReader reader) => (Kind)reader.ReadByte() switch
    {
        Kind.Integer => reader.Read7BitEncodedInt64(),
        Kind.Real => reader.ReadDouble(),
        Kind.Text => reader.ReadString(),
        Kind.Blob => reader.ReadBytes(reader.Read7BitEncodedInt()),
        _ => null,
    };

    private static void WriteValue(BinaryWriter writer, object? value)
    {
        switch (value)
        {
            case long number:
                writer.Write((byte)Kind.Integer);
                writer.Write7BitEncodedInt64(number);
                break;
            case double real:
                writer.Write((byte)Kind.Real);
                writer.Write(real);
                break;
            case string text:
                writer.Write((byte)Kind.Text);
                writer.Write(text);
                break;
            case byte[] bytes:
                writer.Write((byte)Kind.Blob);
                writer.Write7BitEncodedInt(bytes.Length);
                writer.Write(bytes);
                break;
            default:
                writer.Write((byte)Kind.Null);
                break;
        }
    }
}
