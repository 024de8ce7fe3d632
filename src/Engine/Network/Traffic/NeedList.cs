using System.Buffers.Text;
using System.Collections;
using DxNode.Engine.Needs;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>
/// What a leaf's users need, as one record: what none of them lacks. On a link it is a list of <c>slot:bits</c>, with a bit for
/// each country that is not needed there. A slot that is left out is needed only where slot 0, the country itself, is.
/// </summary>
internal static class NeedList
{
    /// <param name="users">What each has worked, and the needs that their filter asks for.</param>
    /// <returns>Empty if nobody has a log.</returns>
    public static string Write(IEnumerable<(WorkedCountries Worked, NeedKinds Asked)> users)
    {
        uint[]? common = null;
        foreach (var held in users.Where(user => !user.Worked.IsEmpty).Select(user => HeldBy(user.Worked, user.Asked)))
        {
            common = common is null ? held : [.. common.Zip(held, (one, other) => one & other)];
        }

        var maps = common is null ? [] : Enumerable.Range(0, Slots.Count).Select(slot => Map(common, slot)).ToList();
        return string.Join(
            ' ', maps.Index().Where(map => map.Index == 0 || map.Item != maps[0]).Select(map => $"{map.Index}:{map.Item}"));
    }

    /// <returns>Null for an empty or a faulty list.</returns>
    public static WorkedCountries? Read(string list)
    {
        var maps = new BitArray?[Slots.Count];
        foreach (var entry in UserText.Words(list))
        {
            if (entry.Split(':') is not [var name, var bits] || !UserText.TryNumber(name, out var slot) || slot >= Slots.Count
                || !Base64.IsValid(bits, out var bytes) || bytes > WorkedCountries.NumberLimit / 8)
            {
                return null;
            }

            maps[slot] = new BitArray(Convert.FromBase64String(bits)) { Length = WorkedCountries.NumberLimit };
        }

        uint SlotsOf(int country) => Enumerable.Range(0, Slots.Count)
            .Aggregate(0u, (all, slot) => all | ((maps[slot] ?? maps[0])![country] ? 1u << slot : 0));

        return maps[0] is null
            ? null
            : WorkedCountries.None.Changed(
                Enumerable.Range(0, WorkedCountries.NumberLimit), (country, _) => Credit.Of(SlotsOf(country), isConfirmed: true));
    }

    private static uint[] HeldBy(WorkedCountries worked, NeedKinds asked)
    {
        // A band that someone has never used would make every spot on it urgent.
        uint Lacking(uint held, NeedKinds band, NeedKinds mode) =>
            ~held & worked.Any.Worked
            & (((asked & band) != 0 ? Slots.AllBands : 0) | ((asked & mode) != 0 ? Slots.AllModes : 0));

        uint Held(Credit credit) => ((asked & NeedKinds.CountryQsl) != 0 ? credit.Confirmed : credit.Worked) == 0
            ? 0
            : ~(Lacking(credit.Worked, NeedKinds.Band, NeedKinds.Mode)
                | Lacking(credit.Confirmed, NeedKinds.BandQsl, NeedKinds.ModeQsl));

        return [.. Enumerable.Range(0, WorkedCountries.NumberLimit).Select(country => Held(worked[country]))];
    }

    private static string Map(uint[] held, int slot)
    {
        var bytes = new byte[WorkedCountries.NumberLimit / 8];
        new BitArray(Array.ConvertAll(held, slots => (slots & (1u << slot)) != 0)).CopyTo(bytes, 0);
        return Convert.ToBase64String(bytes.AsSpan().TrimEnd((byte)0));
    }
}
