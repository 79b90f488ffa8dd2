#include "core/payloads/teletext_characters.hpp"

#include <algorithm>
#include <utility>

namespace ancscope {
namespace {

using Characters = std::u32string_view;

// Table 32, by region and option. A small letter is a national option of Latin; 1 to 3 are the Cyrillic sets;
// G, A and H are Greek, Arabic and Hebrew; a hyphen is reserved.
constexpr std::string_view kDesignations[] = {"egsifpc-", "ogsif-c-", "egsifpt-", "-----b-r",
                                              "1gnl23c-", "--------", "------tG", "--------",
                                              "e---f--A", "--------", "-----H-A"};

constexpr std::pair<char, std::string_view> kSetNames[] = {{'c', "Czech or Slovak"},
                                                           {'e', "English"},
                                                           {'n', "Estonian"},
                                                           {'f', "French"},
                                                           {'g', "German"},
                                                           {'i', "Italian"},
                                                           {'l', "Lettish or Lithuanian"},
                                                           {'o', "Polish"},
                                                           {'p', "Portuguese or Spanish"},
                                                           {'r', "Romanian"},
                                                           {'b', "Serbian, Croatian or Slovenian"},
                                                           {'s', "Swedish, Finnish or Hungarian"},
                                                           {'t', "Turkish"},
                                                           {'1', "Serbian Cyrillic"},
                                                           {'2', "Russian or Bulgarian Cyrillic"},
                                                           {'3', "Ukrainian Cyrillic"},
                                                           {'G', "Greek"},
                                                           {'A', "Arabic"},
                                                           {'H', "Hebrew"}};

// Table 36.
constexpr std::string_view kNationalCodes = "#$@[\\]^_`{|}~";
constexpr std::pair<char, Characters> kNationalOptions[] = {
    {'c', U"#ůčťžýířéáěúš"},  // Czech, Slovak
    {'e', U"£$@←½→↑#—¼‖¾÷"},  // English
    {'n', U"#õŠÄÖŽÜÕšäöžü"},  // Estonian
    {'f', U"éïàëêùî#èâôûç"},  // French
    {'g', U"#$§ÄÖÜ^_°äöüß"},  // German
    {'i', U"£$é°ç→↑#ùàòèì"},  // Italian
    {'l', U"#$ŠėęŽčūšąųžį"},  // Lettish, Lithuanian
    {'o', U"#ńąƵŚŁćóężśłź"},  // Polish
    {'p', U"ç$¡áéíóú¿üñèà"},  // Portuguese, Spanish
    {'r', U"#¤ŢÂŞĂÎıţâşăî"},  // Romanian
    {'b', U"#ËČĆŽĐŠëčćžđš"},  // Serbian, Croatian, Slovenian
    {'s', U"#¤ÉÄÖÅÜ_éäöåü"},  // Swedish, Finnish, Hungarian
    {'t', U"₺ğİŞÖÇÜĞışöçü"},  // Turkish
};

// Tables 38 to 40, from code 40.
constexpr Characters kCyrillic[] = {U"ЧАБЦДЕФГХИЈКЛМНОПЌРСТУВЃЉЊЗЋЖЂШЏчабцдефгхијклмнопќрстувѓљњзћжђш",
                                    U"ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЪЗШЭЩЧЫюабцдефгхийклмнопярстужвьъзшэщч",
                                    U"ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬІЗШЄЩЧЇюабцдефгхийклмнопярстужвьізшєщч"};

// Tables 44 and 45. They have a code for each joining form of a letter, which here is the letter itself.
constexpr Characters kArabic =
    U" !\"£$%\uFE73\u064A)(*+\u060C-./"
    U"0123456789:\u061B>=<\u061F"
    U"\u0629\u0621\u0628\u0628\u062A\u062A\u0627\u0627\u0628\u0629\u062A\u062B\u062C\u062D\u062E\u062F"
    U"\u0630\u0631\u0632\u0633\u0634\u0635\u0636\u0637\u0638\u0639\u063A\u062B\u062C\u062D\u062E#"
    U"\u0640\u0641\u0642\u0643\u0644\u0645\u0646\u0647\u0648\u0649\u064A\u062B\u062C\u062D\u062E\u064A"
    U"\u0649\u0639\u063A\u0641\u0641\u0642\u0642\u0643\u0644\u0644\u0645\u0645\u0646\u0646\uFEFB■";
constexpr Characters kArabicSupplement =
    U" \u0639\u0622\u0623\u0624\u0625\u0626\u0626\u0686\u0686\u0686\u067E\u067E\u067E\u0698\u06AF"
    U"\u0660\u0661\u0662\u0663\u0664\u0665\u0666\u0667\u0668\u0669\u063A\u063A\uFEFC\u0647\u0647\u0647"
    U"àABCDEFGHIJKLMNO"
    U"PQRSTUVWXYZëêùî\u0639"
    U"éabcdefghijklmno"
    U"pqrstuvwxyzâôûç ";

// Tables 37, 41 and 43.
constexpr Characters kLatinSupplement =
    U" ¡¢£$¥#§¤‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿ ˋˊˆ˜ˉ˘˙¨.˚ˏˍ˝˛ˇ"
    U"—¹®©™♪€‰α   ⅛⅜⅝⅞\u2126ÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ■";
constexpr Characters kCyrillicSupplement =
    U" ¡¢£$¥#§ ‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿ ˋˊˆ˜ˉ˘˙¨.˚ˏˍ˝˛ˇ"
    U"—¹®©™♪€‰αŁłß⅛⅜⅝⅞DEFGIJKLNQRSUVWZdefgijklnqrsuvwz";
constexpr Characters kGreekSupplement =
    U" ab£ehi§:‘“k←↑→↓°±²³×mnp÷’”t¼½¾x ˋˊˆ˜ˉ˘˙¨.˚ˏˍ˝˛ˇ"
    U"?¹®©™♪€‰αΊΎΏ⅛⅜⅝⅞CDFGJLQRSUVWYZΆΉcdfgjlqrsuvwyzΈ■";
static_assert(std::ranges::all_of(std::initializer_list<Characters>{kArabic, kArabicSupplement,
                                                                    kLatinSupplement, kCyrillicSupplement,
                                                                    kGreekSupplement},
                                  [](Characters table) { return table.size() == 96; }));

// For marks 1 to 15: the combining character, and each letter that Unicode joins it with.
constexpr Characters kMarks =
    U"\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0323\u030A\u0327\u0332\u030B\u0328\u030C";
constexpr Characters kComposed[] = {U"aàeèiìoòuùAÀEÈIÌOÒUÙ",
                                    U"aácćeéiílĺnńoórŕsśuúyýzźAÁCĆEÉIÍLĹNŃOÓRŔSŚUÚYÝZŹ",
                                    U"aâcĉeêgĝhĥiîjĵoôsŝuûwŵyŷAÂCĈEÊGĜHĤIÎJĴOÔSŜUÛWŴYŶ",
                                    U"aãiĩnñoõuũAÃIĨNÑOÕUŨ",
                                    U"aāeēiīoōuūAĀEĒIĪOŌUŪ",
                                    U"aăeĕgğiĭoŏuŭAĂEĔGĞIĬOŎUŬ",
                                    U"cċeėgġzżCĊEĖGĠIİZŻ",
                                    U"aäeëiïoöuüyÿAÄEËIÏOÖUÜYŸ",
                                    U"",
                                    U"aåuůAÅUŮ",
                                    U"cçgģkķlļnņrŗsştţCÇGĢKĶLĻNŅRŖSŞTŢ",
                                    U"",
                                    U"oőuűOŐUŰ",
                                    U"aąeęiįuųAĄEĘIĮUŲ",
                                    U"cčdďeělľnňrřsštťzžCČDĎEĚLĽNŇRŘSŠTŤZŽ"};

char set_of(unsigned designation) {
  return designation / 8 < std::size(kDesignations) ? kDesignations[designation / 8][designation % 8] : '-';
}

char32_t cyrillic(std::size_t set, std::uint8_t code) {
  if (code == '&') return U"&ыї"[set];
  return code < 0x40 ? code : kCyrillic[set][code - 0x40U];
}

// Table 42, whose letters are in the order of Unicode.
char32_t greek(std::uint8_t code) {
  if (code < 0x40) return code == '<' ? U'«' : code == '>' ? U'»' : code;
  return code == 0x52 ? 0x374 : 0x390 + (code - 0x40U);
}

// Table 46.
char32_t hebrew(std::uint8_t code) {
  if (code < 0x5B) return code == '#' ? U'£' : code;
  return code < 0x60 ? U"←½→↑#"[code - 0x5B] : code < 0x7B ? 0x5D0 + (code - 0x60U) : U"₪‖¾÷"[code - 0x7B];
}

}  // namespace

TeletextCharacters::TeletextCharacters(unsigned designation)
    : region_(designation / 8), set_(set_of(designation)) {}

bool TeletextCharacters::is_defined(unsigned designation) { return set_of(designation) != '-'; }

std::string_view TeletextCharacters::name() const {
  for (const auto& [set, text] : kSetNames) {
    if (set == set_) return text;
  }
  return "plain Latin";
}

char32_t TeletextCharacters::plain(std::uint8_t code) const {
  if (code == 0x7F) return U'■';
  if (set_ >= '1' && set_ <= '3') return cyrillic(static_cast<std::size_t>(set_ - '1'), code);
  if (set_ == 'G') return greek(code);
  if (set_ == 'H') return hebrew(code);
  if (set_ == 'A') return kArabic[code - 0x20U];
  return code == '$' ? U'¤' : code == '|' ? U'¦' : code;
}

char32_t TeletextCharacters::primary(std::uint8_t code) const {
  const std::size_t at = kNationalCodes.find(static_cast<char>(code));
  for (const auto& [set, characters] : kNationalOptions) {
    if (set == set_ && at != std::string_view::npos) return characters[at];
  }
  return plain(code);
}

std::u32string TeletextCharacters::marked(std::uint8_t code, unsigned mark) const {
  // Table 35, note 3.
  if (mark == 0) return {code == '*' ? U'@' : plain(code)};
  const char32_t letter = plain(code);
  const Characters pairs = kComposed[mark - 1];
  for (std::size_t at = 0; at < pairs.size(); at += 2) {
    if (pairs[at] == letter) return {pairs[at + 1]};
  }
  return {letter, kMarks[mark - 1]};
}

char32_t TeletextCharacters::supplementary(std::uint8_t code) const {
  const bool arabic = region_ >= static_cast<unsigned>(TeletextRegion::arabic) && set_ != '-';
  return (arabic                       ? kArabicSupplement
          : set_ == 'G'                ? kGreekSupplement
          : set_ >= '1' && set_ <= '3' ? kCyrillicSupplement
                                       : kLatinSupplement)[code - 0x20U];
}

}  // namespace ancscope
