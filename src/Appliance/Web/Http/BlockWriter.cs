using System.Buffers;

namespace DxNode.Appliance.Web.Http;

/// <summary>Gathers an answer in small blocks. One array that doubles would leave large objects behind.</summary>
internal sealed class BlockWriter : IBufferWriter<byte>
{
    private const int FirstBlockBytes = 1024;
    private const int BlockBytes = 16 * 1024;

    private Memory<byte> room;

    public List<ReadOnlyMemory<byte>> Blocks { get; } = [];

    public void Advance(int count)
    {
        Blocks.Add(room[..count]);
        room = room[count..];
    }

    public Memory<byte> GetMemory(int sizeHint = 0) => room.Length >= Math.Max(1, sizeHint)
        ? room
        : room = new byte[Math.Max(sizeHint, Blocks.Count > 0 ? BlockBytes : FirstBlockBytes)];

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
