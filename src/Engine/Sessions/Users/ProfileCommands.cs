using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>What users tell the node about themselves.</summary>
internal sealed class ProfileCommands(UserStore users, BarredLists barred)
{
    public IEnumerable<Command> Declare() =>
    [
        new("set/name <name>", "Stores the name that the node greets you by.", request =>
            SetTextAsync(request, "Your name", 40, (user, text) => user with { Name = text })) { ShortForms = ["set/n"] },
        new("set/qth <place>", "Stores where you live.", request =>
            SetTextAsync(request, "Your QTH", 80, (user, text) => user with { Qth = text })),
        new("set/address <text>", "Stores your postal address, which only sysops see.", request =>
            SetTextAsync(request, "Your address", 200, (user, text) => user with { Address = text })),
        new("set/homenode <node>", "Names the node where you are usually found.", SetHomeNodeAsync) { ShortForms = ["set/home"] },
        new("set/qra <locator>\nset/qra <call> <locator>", "Stores your Maidenhead locator.", SetLocatorAsync)
        {
            ShortForms = ["set/q"],
            RestrictedForms = [new(5, "G4XYZ JO02LQ")],
            Help = """
                Your position becomes the centre of the square, unless it already lies in
                it. Example: set/qra JO02LQ
                """,
        },
        new("set/location <deg> <min> <N|S> <deg> <min> <E|W>", "Stores your latitude and longitude.", SetPositionAsync)
        {
            Help = "Your locator follows. Example: set/location 52 22 N 0 57 E",
        },
    ];

    private async Task SetTextAsync(Request request, Phrase what, int mostLetters, Func<User, string, User> change)
    {
        var text = request.RequiredText();
        if (text.Length > mostLetters)
        {
            throw new RefusalException($"{what} can have at most {mostLetters} characters");
        }

        if (barred.BarredWordIn(text) is { } word)
        {
            throw new RefusalException($"Sorry, the word {word} is barred here");
        }

        await PublishAsync(request.Session().Call, user => change(user, text));
        request.Say($"{what} is now '{text}'");
    }

    private async Task SetHomeNodeAsync(Request request)
    {
        var node = Request.Call(request.RequiredText());
        await PublishAsync(request.Session().Call, user => user with { HomeNode = node });
        request.Say($"Your Homenode is now '{node}'");
    }

    private async Task SetLocatorAsync(Request request)
    {
        var (call, typed) = request.Words switch
        {
            [var own] => (request.Session().Call, own),
            [var other, var theirs] => (Request.Call(other), theirs),
            _ => throw request.Misuse(),
        };
        request.Demand(call == request.Sender.Call ? 0 : 5);
        var (locator, centre) = Position.ParseLocator(typed);
        await PublishAsync(call, user => user with
        {
            Locator = locator,
            Position = user.Position?.Locator.StartsWith(locator, StringComparison.Ordinal) == true ? user.Position : centre,
        });
        request.Say(call == request.Sender.Call
            ? (Phrase)$"Your QRA Locator is now '{locator}'"
            : $"{call}'s QRA Locator is now '{locator}'");
    }

    private async Task SetPositionAsync(Request request)
    {
        var position = Position.FromLocator(request.RequiredText()) is null
            ? Position.ParseDegreesAndMinutes(request.Text)
            : throw new RefusalException($"That is a locator; use set/qra {request.Text}");
        await PublishAsync(request.Session().Call, user => user with { Position = position, Locator = position.Locator });
        request.Say($"Your Lat/Long is now '{position}'");
    }

    // Other nodes are told of these changes.
    private Task<User> PublishAsync(string call, Func<User, User> change)
    {
        Spender.Current?.Demand(Share.Sentences);
        return users.UpdateAsync(call, change);
    }
}
