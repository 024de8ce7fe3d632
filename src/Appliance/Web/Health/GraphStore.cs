using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DxNode.Appliance.Web.Health;

/// <summary>What happened in a stretch of time.</summary>
/// <param name="Seconds">For how much of it the node ran.</param>
/// <param name="Users">The most at once.</param>
/// <param name="Sent">Seconds for which the node transmitted.</param>
/// <param name="Heard">Seconds for which others did.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Sample(float Seconds, int Spots, int Users, float Sent, float Heard)
{
    public bool IsIdle => this == new Sample { Seconds = Seconds };

    public static Sample operator +(Sample a, Sample b) =>
        new(a.Seconds + b.Seconds, a.Spots + b.Spots, Math.Max(a.Users, b.Users), a.Sent + b.Sent, a.Heard + b.Heard);
}

/// <summary>A graph's reach: so many steps of so many seconds.</summary>
internal sealed record GraphSpan(string Name, int Step, int Steps)
{
    public static IReadOnlyList<GraphSpan> All { get; } =
        [new("day", 300, 288), new("week", 1800, 336), new("year", 86_400, 365)];
}

/// <summary>
/// A ring of slots for each span, always of the same size. A slot holds the number of its step since 1970, so one that is left
/// from an earlier round, or from a wrong clock, reads as a gap.
/// </summary>
internal sealed class GraphStore
{
    private readonly Slot[] slots = new Slot[GraphSpan.All.Sum(span => span.Steps)];

    /// <summary>The length of <see cref="ToBytes"/>.</summary>
    public static int Size => Signature.Length + (Unsafe.SizeOf<Slot>() * GraphSpan.All.Sum(span => span.Steps));

    private static ReadOnlySpan<byte> Signature => "dxgraph1"u8;

    public void Add(long unixTime, Sample sample)
    {
        foreach (var span in GraphSpan.All)
        {
            var number = (int)(unixTime / span.Step);
            ref var slot = ref SlotOf(span, number);
            slot = new Slot(number, slot.Number == number ? slot.Sample + sample : sample);
        }
    }

    /// <summary>The steps up to the one that holds a time, oldest first. Null is a step in which the node did not run.</summary>
    /// <param name="running">What has happened in that last step and is not stored yet.</param>
    public Sample?[] Read(GraphSpan span, long unixTime, Sample running = default)
    {
        Sample?[] steps =
        [
            .. Enumerable.Range((int)(unixTime / span.Step) - span.Steps + 1, span.Steps).Select(number =>
                SlotOf(span, number) is { Sample.Seconds: > 0 } slot && slot.Number == number ? slot.Sample : (Sample?)null),
        ];
        steps[^1] = running.Seconds > 0 ? (steps[^1] ?? default) + running : steps[^1];
        return steps;
    }

    /// <summary>Little-endian, as both x64 and arm64 are.</summary>
    public byte[] ToBytes() => [.. Signature, .. MemoryMarshal.AsBytes(slots.AsSpan())];

    /// <returns>False, with nothing changed, if the bytes are not a store's.</returns>
    public bool TryRestore(ReadOnlySpan<byte> bytes)
    {
        var stored = MemoryMarshal.Cast<byte, Slot>(bytes.StartsWith(Signature) ? bytes[Signature.Length..] : []).ToArray();
        var isSound = stored.Length == slots.Length
            && stored.All(slot => float.IsFinite(slot.Sample.Seconds + slot.Sample.Sent + slot.Sample.Heard));
        return isSound && stored.AsSpan().TryCopyTo(slots);
    }

    private ref Slot SlotOf(GraphSpan span, int number)
    {
        var first = GraphSpan.All.TakeWhile(other => other != span).Sum(other => other.Steps);

        // A Pi that has not yet been told the time is in 1970, where a graph reaches back to negative numbers.
        return ref slots[first + (((number % span.Steps) + span.Steps) % span.Steps)];
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Slot(int Number, Sample Sample);
}
