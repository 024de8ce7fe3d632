using System.Buffers.Text;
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

    /// <summary>
    /// Writes a line of Base64, so that a reader finds the next record after a bad one. The first line end closes a torn one. It
    /// holds one row at a time, since a save may have megabytes.
    /// </summary>
    public static void Write(Stream file, SaveCount save, IEnumerable<(RowName Name, object?[]? Row)> rows)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        var check = 0u;
        file.WriteByte((byte)'\n');
        writer.Write(save.Lineage);
        writer.Write7BitEncodedInt64(save.Count);
        foreach (var (name, row) in rows)
        {
            writer.Write(name.Table);
            writer.Write(name.Key);
            writer.Write7BitEncodedInt(row?.Length ?? 0);
            Array.ForEach(row ?? [], value => WriteValue(writer, value));

            // Base64 takes three bytes at a time, so up to two wait for the next row.
            var pending = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
            var ready = pending[..^(pending.Length % 3)];
            check = Crc32C.Of(ready, check);
            WriteBase64(file, ready);
            pending[ready.Length..].CopyTo(pending);
            bytes.SetLength(pending.Length - ready.Length);
        }

        WriteBase64(file, Crc32C.Seal(bytes.ToArray(), check));
        file.WriteByte((byte)'\n');
    }

    private static void WriteBase64(Stream file, ReadOnlySpan<byte> bytes)
    {
        Span<byte> block = stackalloc byte[4096];
        while (!bytes.IsEmpty)
        {
            Base64.EncodeToUtf8(bytes, block, out var taken, out var written);
            file.Write(block[..written]);
            bytes = bytes[taken..];
        }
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
