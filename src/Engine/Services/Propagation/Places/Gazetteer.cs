using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Propagation.Places;

/// <summary>Turns a prefix, a call or a locator into places, and knows where the one who asks is.</summary>
internal sealed class Gazetteer(NodeSettings settings, Atlas atlas, UserStore users)
{
    private const int MostWords = 10;
    private const int MostAreas = 20;

    // Farther than this from any listed place is taken for the sea, where time goes by longitude.
    private const double CoastKm = 1500;

    /// <summary>The sender's own position, or else the node's, which the reply then says.</summary>
    public Place Home(Request request)
    {
        if (Given((request.Sender as UserSession)?.User) is { } own)
        {
            return own;
        }

        var node = settings.Position ?? throw new RefusalException("Give your position first, with set/qra or set/location");
        request.Say($"Using the position of {settings.Call}. Give your own with set/qra or set/location.");
        return At(node, settings.Qth ?? node.Locator);
    }

    /// <summary>A row for each place of each word. A word that is unknown gets a message, unless it is the only one.</summary>
    public async Task<List<(string Word, Place Place)>> FindAllAsync(Request request, IReadOnlyList<string> words)
    {
        var found = new List<(string, Place)>();
        foreach (var word in words.Count <= MostWords ? words : throw new RefusalException($"The limit is {MostWords} at a time"))
        {
            try
            {
                found.AddRange((await FindAsync(word)).Select(place => (word.ToUpperInvariant(), place)));
            }
            catch (RefusalException unknown) when (words.Count > 1)
            {
                request.Say(unknown.Phrase);
            }
        }

        return found;
    }

    /// <summary>One place for a call or a locator. For a prefix, its main area and then the others.</summary>
    public async Task<IReadOnlyList<Place>> FindAsync(string word)
    {
        word = word.ToUpperInvariant();
        if (Callsign.TryParse(word, out var call)
            && (Given(await users.FindAsync(call)) ?? Given(await users.FindAsync(Callsign.WithoutSsid(call)))) is { } own)
        {
            return [own];
        }

        if (Position.FromLocator(word) is { } centre)
        {
            return [At(centre, $"Locator {word}")];
        }

        var prefixes = atlas.Prefixes;
        if (word.Length > 24 || !word.All(character => char.IsAsciiLetterOrDigit(character) || character is '/' or '-')
            || prefixes.AreasOf(word) is not [var main, ..] areas)
        {
            throw new RefusalException($"'{UserText.Excerpt(word)}' is no prefix, call or locator that this node knows");
        }

        var first = Districts.Refine(prefixes, main, word, atlas.UsCalls.StateOf(word));
        var isCountry = word == main.Prefix || !word.Skip(1).Any(char.IsAsciiDigit);
        var others = prefixes.HasRegions ? areas.Select(Place.Of) : isCountry ? Districts.Of(main) : [];
        return [.. others.Prepend(first).DistinctBy(place => place.Position).Take(Callsign.IsStation(word) ? 1 : MostAreas)];
    }

    private Place? Given(User? user) => user?.Position is { } position ? At(position, user.Qth ?? position.Locator) : null;

    // No table has the borders of time zones, so a position takes the time of the nearest place that has one.
    private Place At(Position position, string name)
    {
        var nearest = atlas.Prefixes.Countries.SelectMany(area => Districts.Of(area, states: true).DefaultIfEmpty(Place.Of(area)))
            .MinBy(place => position.PathTo(place.Position).Kilometres)!;
        var isAtSea = position.PathTo(nearest.Position).Kilometres > CoastKm;

        // Adding 0 turns the -0 of just west of Greenwich into 0.
        return new Place(name, position, isAtSea ? Math.Round(position.Longitude / 15) + 0 : nearest.UtcOffset);
    }
}
